// biome-ignore-all lint/suspicious/noTemplateCurlyInString: the strings are templates' code
import ejs from 'ejs'
import fc from 'fast-check'
import * as prettier from 'prettier'
import { expect, test } from 'vitest'
import { printPlain } from '../../src/format/code/plain.ts'
import { Formatter } from '../../src/format/format.ts'
import { describePage } from './equivalence.js'

const numRuns = Number(process.env.PROPERTY_RUNS ?? 40)
const seed = Number(process.env.FORMAT_SEED ?? 1)
const oneOf = (...values) => fc.constantFrom(...values)
const join = (...parts) =>
  fc.tuple(...parts.map((part) => (typeof part === 'string' ? fc.constant(part) : part))).map((all) => all.join(''))

const space = oneOf('', '', ' ', '\n', '\n', '\n', '\n   ', '  \n\t', '\n\n\n ')
const opener = oneOf('<%', '<% ', '<% ', '<%_ ', '<%\n')
const closer = oneOf('%>', ' %>', ' %>', ' -%>', ' -%>', ' _%>', '\n%>', ' // note %>')
const code = (source) => join(opener, source, closer)
const flag = oneOf('a', '!b', 'a&&b', '(a||\nb)')
const value = oneOf(
  'a',
  `"it's"`,
  `'x  y'+b`,
  '`one\n   ${a}\n two`',
  'JSON.stringify({\nb,"c":[1,\n2]})',
  'list.map(x=>x*2).filter(x=>x>0).map(String).join("a long separator, which makes the line too long")',
  'a?"":" "',
  'a, b',
)
const leaf = fc.oneof(
  oneOf('word', '&nbsp;', '<br>', '<%# note %>', '<%# note -%>', '<!-- a\n     b -->', '<%% a\n   b %>', '<li>', '<p>'),
  join(oneOf('<%=', '<%- '), value, oneOf('%>', ' -%>', '; %>', ' // note\n%>')),
  code(oneOf('n++', 'n+=1;[n]=[n*2];', 'var s=`\n  ${n}`;n+=s.length', 'if(a){n++}else n+=2', '/* a\n  b */n++')),
  oneOf(
    '<%=n%>',
    '<script>\n run(`a\n   b`,"<%=a%>")\n   </script>',
    '<script>\nif(x){run(`a\n   b`)}\n;[1].map(run)\n</script>',
    '<script type="text/template">\n   <b>\n</script>',
    '<style>\na{margin:.5em;content:"a  b"}\n</style>',
    '<textarea>\n a\n  <%=a%>\n</textarea>',
  ),
)
const attributes = oneOf(
  '',
  '',
  '',
  '  class="a\n   b"\n id=c',
  ' title="<%=a?"x":"y"%>  <%if(b){%>\n z<%}%>"',
  '\n<%if(a){-%>\nhidden<%}-%>\nlang=en\n',
  ' style="white-space: pre"',
)
const { nodes } = fc.letrec((tie) => ({
  nodes: fc.array(join(space, tie('node')), { maxLength: 3 }).chain((all) => join(all.join(''), space)),
  node: fc.oneof(
    { maxDepth: 3, depthSize: 'medium' },
    leaf,
    leaf,
    oneOf('div', 'span', 'b', 'ul', 'div', 'pre').chain((name) =>
      join(`<${name}`, attributes, '>', tie('nodes'), `</${name}>`),
    ),
    join(code(join('if(', flag, '){')), tie('nodes'), code('}')),
    join(
      code(join('if (', flag, ') {')),
      tie('nodes'),
      code(oneOf('}else{', '}\nelse if(b){')),
      tie('nodes'),
      code('}'),
    ),
    join(code('list.forEach(function(x){'), tie('nodes'), code('});')),
    join(code('for(const x of list){'), tie('nodes'), code('if(a)continue'), tie('nodes'), code('}')),
    join(code('switch(+a){case 1:'), tie('nodes'), code('break;default:'), tie('nodes'), code('}')),
    join(code('try{'), tie('nodes'), code('}catch(e){}')),
    oneOf('div', 'div', 'div', 'pre').chain((name) =>
      join(code('if(a){'), `<${name}>`, code('}'), tie('nodes'), code('if(a){'), `</${name}>`, code('}')),
    ),
    join(code('{const show=()=>{'), tie('nodes'), code('}'), oneOf('<%show()%>', '<pre><%show()%></pre>'), code('}')),
  ),
}))
const template = fc
  .tuple(join(space, '<div>', nodes, '</div>', nodes), oneOf('\n', '\n', '\r\n'))
  .map(([text, lineEnd]) => text.replaceAll('\n', lineEnd))
const style = oneOf({}, { semi: false, singleQuote: true, useTabs: true }, { printWidth: 40, tabWidth: 4 })

const DATA = [
  { a: true, b: false, list: [1, 2] },
  { a: false, b: true, list: [1] },
  { a: true, b: true, list: [] },
  { a: false, b: false, list: [1, 2] },
]
function renderAll(text) {
  const render = ejs.compile(text)
  return DATA.map((data) => render({ ...data, n: 0 }))
}

test('a formatted template gives the same page, also between two words, and formats to itself', async () => {
  let changed = 0
  const property = fc.asyncProperty(template, style, async (text, options) => {
    const format = (text) => new Formatter().format({ file: undefined, text }, prettier, options)
    const formatted = await format(text)
    if (formatted !== text) changed++
    const describe = (text) => renderAll(text).map((html) => describePage(`before${html}after`))
    expect(describe(formatted)).toEqual(describe(text))
    expect(await format(formatted)).toBe(formatted)
  })
  await fc.assert(property, { numRuns, seed, endOnFailure: numRuns > 40 })
  expect(changed).toBeGreaterThan(numRuns * 0.8)
})

test('a template that is not HTML prints exactly the same', async () => {
  const property = fc.asyncProperty(template, async (html) => {
    const text = `Dear reader,${html}`
    expect(renderAll(await new Formatter().format({ file: undefined, text }, prettier, {}))).toEqual(renderAll(text))
  })
  await fc.assert(property, { numRuns: numRuns / 4, seed, endOnFailure: numRuns > 40 })
})

test.each([
  "t('a.b', { count: list.length, a })",
  "if (typeof a.b === 'string' && !c) {}",
  "a?.b[0] ? 'x' : ''",
  "const a = b(c + 1, 'd') || e",
])('the shortcut for plain code agrees with Prettier on %s', async (source) => {
  const printed = await prettier.format(source, { parser: 'acorn', semi: false })
  expect(printPlain(source.replace(/\{\}$/, '{'), {})).toBe(printed.replace(/\n(\}\n)?$/, ''))
})
