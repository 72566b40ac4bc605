import { execFileSync } from 'node:child_process'
import { expect, test } from 'vitest'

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
