// The language server finds syntax errors without the compiler, so the two must agree.
import { checkSyntax } from '@pagewright/templates/parse'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { compileEjs } from '../src/compile/compile.ts'
import { createSettings } from '../src/settings/settings.ts'

const PIECES = [
  'é😀 text\n',
  '<%= a',
  '<% if (a) { %>',
  '<% rows.forEach((row) => { %>',
  '<% function f() { %>',
  '<% const g = async () => { %>',
  '<% for await (const row of rows) { %>',
  '<% } %>',
  '<% }) %>',
  '<%= await a %>',
  '<% const b = await a %>',
  '<% let b %>',
  '<% var b, c = 1 %>',
  '<% var package %>',
  '<% let interface %>',
  '<%= static + { public } %>',
  '<% arguments = 1 %>',
  '<% delete a %>',
  '<% delete b %>',
  '<% with (a) {} %>',
  '<% eval("1") %>',
  '<%= 010 %>',
  '<%= "for await" %>',
  '<%= /(?i:a)/ %>',
  '<% return %>',
  '<% break %>',
  '<% include head %>',
  '<%= a. %>',
  '<% a // comment %>',
]

function findError(run) {
  try {
    run()
  } catch ({ code, message }) {
    return { code, message }
  }
}

test.each([{}, { strict: true }])('checkSyntax throws what the compiler throws, with the options %j', (options) => {
  const settings = createSettings({ options })
  const texts = fc.array(fc.constantFrom(...PIECES), { maxLength: 4 }).map((pieces) => pieces.join(''))
  const agrees = (text) => {
    const source = { file: 'page.ejs', text }
    expect(findError(() => checkSyntax(source, options))).toEqual(findError(() => compileEjs(source, settings)))
  }
  fc.assert(fc.property(texts, agrees), { seed: 1, numRuns: Number(process.env.PROPERTY_RUNS ?? 300) })
})
