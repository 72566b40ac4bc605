import { execFile } from 'node:child_process'
import { readdirSync, readFileSync } from 'node:fs'
import { promisify } from 'node:util'
import { parse } from 'acorn'
import { expect, test } from 'vitest'
import { isFunction, Tree } from '../packages/templates/src/parse/tree.ts'

const PACKAGES = [
  'views',
  'pages',
  'forms',
  'body',
  'session',
  'validation',
  'container',
  'i18n',
  'drafts',
  'cache',
  'express',
  'testing',
]

// A built-in prototype in V8's dictionary mode slows every call of its methods, in the app's own code too.
test.concurrent.each(PACKAGES)('importing %s leaves the built-in prototypes in fast mode', async (name) => {
  const script = `
    await import('@pagewright/${name}')
    const slow = [String, Array, Object, Promise, Map, Set, RegExp].filter((type) => !%HasFastProperties(type.prototype))
    console.log(JSON.stringify(slow.map((type) => type.name)))`
  const flags = ['--allow-natives-syntax', '--input-type=module', '--eval', script]
  const { stdout } = await promisify(execFile)(process.execPath, flags)
  expect(JSON.parse(stdout)).toEqual([])
})

// V8 allocates the function in `reply.send = () => {}` in its old generation. Everything that the function refers to,
// such as the whole request, then survives until a full collection. A function that is first assigned to a variable is
// allocated normally. This reads the build, because a bundler can inline that variable.
test.each(PACKAGES)('%s writes no function straight into a property', (name) => {
  const dist = new URL(`../packages/${name}/dist/`, import.meta.url)
  const files = readdirSync(dist, { recursive: true }).filter((file) => file.endsWith('.js'))
  const found = files.flatMap((file) => {
    const program = parse(readFileSync(new URL(file, dist), 'utf8'), { ecmaVersion: 'latest', sourceType: 'module' })
    return new Tree(program).nodes
      .filter(({ type, left }) => type === 'AssignmentExpression' && left.type === 'MemberExpression')
      .filter(({ right }) => isFunction(right))
      .map(({ left }) => `${file}: ${left.property.name}`)
  })
  expect(files).not.toEqual([])
  expect(found).toEqual([])
})

// The same goes for a getter in an object literal, which a class does not have to create again and again.
const GETTERS_THAT_HOLD_NO_REQUEST = ['abortEarly', 'exports', 'lang', 'members', 'rest', 'row', 'text']

test.each(PACKAGES)('%s has no getter in an object literal that a request makes', (name) => {
  const dist = new URL(`../packages/${name}/dist/`, import.meta.url)
  const files = readdirSync(dist, { recursive: true }).filter((file) => file.endsWith('.js'))
  const getters = files
    .map((file) => parse(readFileSync(new URL(file, dist), 'utf8'), { ecmaVersion: 'latest', sourceType: 'module' }))
    .flatMap((program) => new Tree(program).nodes.filter(({ type, kind }) => type === 'Property' && kind === 'get'))
  expect(getters.map(({ key }) => key.name).filter((key) => !GETTERS_THAT_HOLD_NO_REQUEST.includes(key))).toEqual([])
})
