// Undocumented behaviour of other libraries that the parser relies on. A failure here names what an upgrade has changed.
import { expect, test } from 'vitest'
import { generate } from '../src/parse/generate.ts'
import { parseJavaScript } from '../src/parse/parse.ts'

test('ejs passes each token to scanLine, and prints with __append and escapeFn', () => {
  const { code, lineAt } = generate({ file: undefined, text: 'text\n<% one %>\n<%= two %>\n<%-\nthree %>' }, {})
  expect(code.replace(/\s|; __append\("\\n"\)/g, '')).toBe(
    ';__append("text\\n");one;__append(escapeFn(two));__append(three)',
  )
  expect(['one', 'two', 'three'].map((name) => lineAt(code.indexOf(name)))).toEqual([2, 3, 5])
})

test('acorn asks canAwait whether await is allowed', () => {
  expect(parseJavaScript('() => await a').body[0].expression.body.type).toBe('AwaitExpression')
})
