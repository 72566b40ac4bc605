import { execFileSync } from 'node:child_process'
import { expect, test } from 'vitest'
import { repository } from '../../../test/support/files.js'

/** Runs `script` against the build, under plain `node`, and gives the JSON of its `result`. */
function run(script, flags = []) {
  const source = `import * as v from '@pagewright/validation'\n${script}\nconsole.log(JSON.stringify(result))`
  return JSON.parse(
    execFileSync(process.execPath, [...flags, '--input-type=module', '--eval', source], { cwd: repository }),
  )
}

test('a library is loaded only when a rule needs it, and Fastify never', () => {
  const loaded = run(`
    import { createRequire } from 'node:module'
    const paths = () => Object.keys(createRequire(import.meta.url).cache).map((path) => path.replaceAll('\\\\', '/'))
    const libraries = ['fastify', 'tlds', 'date-fns', 'ibantools', 'postcode-validator', 'tzdata']
    const isOf = (name, path) => path.includes('/node_modules/' + name + '/') || path.includes('/libraries/' + name)
    const loaded = () => libraries.filter((name) => paths().some((path) => isOf(name, path)))
    const result = [loaded()]
    v.form({ email: v.text(v.emailAddress()), born: v.day(v.dateComparison({ min: '1900-01-01' })) }).validate({})
    result.push(loaded())
    v.date('d MMM y')
    result.push(loaded())`)
  expect(loaded).toEqual([[], ['tlds'], ['tlds', 'date-fns']])
})

test('forms work where code generation is turned off', () => {
  const result = run(`const result = v.form({ age: v.integer() }).validate({ age: '7' })`, [
    '--disallow-code-generation-from-strings',
  ])
  expect(result).toEqual({ valid: true, value: { age: 7 } })
})
