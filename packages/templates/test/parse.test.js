import { expect, test } from 'vitest'
import { parseCode, scanTags } from '../src/parse.ts'

test.each([
  ['the defaults', {}, (text) => text],
  ['rmWhitespace', { rmWhitespace: true }, (text) => text],
  [
    'other delimiters',
    { delimiter: '?', openDelimiter: '[' },
    (text) => text.replaceAll('%', '?').replaceAll('<', '['),
  ],
])('tags have their kind and their position in the file, with %s', (_, options, convert) => {
  const text = convert('é😀\r\n\n  <%_ a _%>  <%= b -%>\n<%% no %><%- c %><%#d%><%\n  e\n%>%%>')
  expect(scanTags(text, options)).toEqual(
    [
      ['eval', ' a '],
      ['escaped', ' b '],
      ['raw', ' c '],
      ['comment', 'd'],
      ['eval', '\n  e\n'],
    ].map(([kind, content]) => ({ kind, content, offset: text.indexOf(content) })),
  )
})

test('parsed code lists the names that it uses without declaring them', () => {
  const code = parseCode('const a = b; rows.forEach((row) => { c = await row + a }); return d')
  expect(
    code.freeReferences.map(({ name, isAssigned, node }) => [name, isAssigned, code.getParent(node).type]),
  ).toEqual([
    ['b', false, 'VariableDeclarator'],
    ['rows', false, 'MemberExpression'],
    ['c', true, 'AssignmentExpression'],
    ['d', false, 'ReturnStatement'],
  ])
  expect([...code.declaredNames]).toEqual(expect.arrayContaining(['a', 'row']))
})
