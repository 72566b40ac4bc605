import { execFileSync } from 'node:child_process'
import { readdirSync, readFileSync } from 'node:fs'
import { parse } from 'acorn'
import { expect, test } from 'vitest'
import { isFunction, Tree } from '../packages/views/src/parse/tree.ts'

const PACKAGES = ['views', 'pages', 'body', 'session', 'validation', 'container', 'express']

// A built-in prototype in V8's dictionary mode slows every call of its methods, in the app's own code too.
test.each(PACKAGES)('importing %s leaves the built-in prototypes in fast mode', (name) => {
  const script = `
    await import('@pagewright/${name}')
    const slow = [String, Array, Object, Promise, Map, Set, RegExp].filter((type) => !%HasFastProperties(type.prototype))
    console.log(JSON.stringify(slow.map((type) => type.name)))`
  const flags = ['--allow-natives-syntax', '--input-type=module', '--eval', script]
  expect(JSON.parse(execFileSync(process.execPath, flags, { encoding: 'utf8' }))).toEqual([])
})

// V8 makes the function of `reply.send = () => {}` in its old heap. All that it refers to, which is the whole request,
// then outlives the quick collections. A function that is given a name first is made like any other object.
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
