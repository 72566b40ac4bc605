import fc from 'fast-check'
import { expect, test } from 'vitest'
import { createRenderer } from '../src/index.ts'
import { renderWithEjs } from './oracle.js'
import { folderWith, renderBytes, writeFiles } from './support.js'

// Few names, so that data, `var`, `let`, parameters and undeclared assignments keep colliding.
const name = fc.constantFrom('p', 'q', 'r', 's')
const text = fc.constantFrom('x', ' ', '\n', '\r\n', '\n\n  ', '\t', '"', '\\', '<b>', 'é', '%', '<%%', '%%>')
const literal = fc.constantFrom('1', '0', '"<&>"', '""', 'null', 'undefined', '[1, 2]')

const format = (strings, ...parts) =>
  fc.tuple(...parts).map((values) => strings.reduce((code, each, index) => code + values[index - 1] + each))

/** Templates that may include the files named in `includes`. */
function templates(includes) {
  const open = fc.constantFrom('<%', '<%', '<%_')
  const close = fc.constantFrom('%>', '%>', '-%>', '_%>')
  const code = (statement) => format`${open} ${statement} ${close}`

  return fc.letrec((tie) => {
    const expression = tie('expression')
    const body = tie('body')
    const block = (head, tail) => format`${code(head)}${body}${code(fc.constant(tail))}`
    const file = fc.constantFrom('leaf', ...includes)
    return {
      expression: fc.oneof(
        { maxDepth: 3 },
        fc.oneof(name, name, literal, format`locals.${name}`, format`(typeof ${name})`),
        format`(${expression} + ${expression})`,
        format`(${expression} ? ${expression} : ${expression})`,
        format`(${expression} || ${expression})`,
        format`(${name} = ${expression})`,
        format`(${name} += ${expression})`,
        format`(locals.${name} = ${expression})`,
        format`((${name}) => ${expression})(${expression})`,
        format`JSON.stringify({ ${name} })`,
        fc.constantFrom('peek()', 'Object.keys(locals)', '("q" in locals)'),
      ),
      statement: fc.oneof(
        format`var ${name} = ${expression}`,
        format`var ${name}`,
        format`var { ${name} = ${expression} } = { p: 3 }`,
        format`${name}++`,
        format`[${name}, ${name}] = [${expression}, 2]`,
        format`delete locals.${name}`,
        format`delete ${name}`,
        format`Object.assign(locals, { ${name}: ${expression} })`,
        fc.constant('poke()'),
      ),
      piece: fc.oneof(
        { maxDepth: 4 },
        fc.oneof(text, format`<%= ${expression} ${close}`, format`<%- ${expression} ${close}`, code(tie('statement'))),
        format`<%= ${name} %>`,
        format`<%- include("${file}") ${close}`,
        format`<%- include(${expression} ? "${file}" : "leaf", { ${name}: ${expression} }) %>`,
        block(format`if (${expression}) {`, '}'),
        block(format`{ let ${name} = ${literal};`, '}'),
        block(format`for (${fc.constantFrom('var', 'const', '')} ${name} of [1, "<"]) {`, '}'),
        block(format`[1, 2].forEach((${name}) => {`, '})'),
        format`<% { function print(${name}) { %>${body}<% return ${expression} } %><%= print(5) %><% } %>`,
        format`<% try { %>${body}<% } catch { %>caught<% } %>`,
      ),
      body: fc.array(tie('piece'), { maxLength: 4 }).map((pieces) => pieces.join('')),
    }
  }).body
}

const data = (given) => ({
  ...given,
  peek() {
    return this.p
  },
  poke() {
    this.q = 'poked'
  },
})

const RUNS = Number(process.env.PROPERTY_RUNS ?? 500)

test(
  'generated templates give the bytes of ejs, or fail where it fails',
  async () => {
    const dir = folderWith({ 'leaf.ejs': '(<%= locals.p %>,<%= typeof q %>)' })
    const value = fc.constantFrom(7, 'd<', '', null, undefined)
    const cases = fc.record({
      page: fc.array(templates(['inner']), { minLength: 2, maxLength: 3 }).map((parts) => parts.join('')),
      inner: templates([]),
      given: fc.record({ p: value, q: value, r: value, s: value }, { requiredKeys: ['p'], noNullPrototype: true }),
      rmWhitespace: fc.boolean(),
    })

    let rendered = 0
    const property = fc.asyncProperty(cases, async ({ page, inner, given, rmWhitespace }) => {
      writeFiles(dir, { 'page.ejs': page, 'inner.ejs': inner })
      const options = { rmWhitespace }
      const failed = () => 'failed'
      const expected = await renderWithEjs(dir, data(given), options).catch(failed)
      expect(await createRenderer({ dir, options }).render('page', data(given)).catch(failed)).toBe(expected)
      expect(await renderBytes({ dir, options }, data(given)).then(String, failed), 'as bytes').toBe(expected)
      if (expected !== 'failed') rendered++
    })
    await fc.assert(property, { seed: 20261220, numRuns: RUNS })
    expect(rendered, 'most cases must be working templates').toBeGreaterThan(RUNS / 2)
  },
  RUNS * 100,
)
