// Stands in for a future version of a schema library: its real code, with some of its internals changed.
import { readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { compileFunction } from 'node:vm'

/** Loads a private copy of a CommonJS package, after making each `[pattern, replacement]` in all of its files. */
export function loadChanged(name, changes) {
  const modules = new Map()
  // Zod keeps its settings on `globalThis`, where they would reach the real copy.
  const ownGlobal = {}
  const unused = new Set(changes)

  function applyChange(code, change) {
    const changed = code.replaceAll(...change)
    if (changed !== code) unused.delete(change)
    return changed
  }
  function load(file) {
    if (!modules.has(file)) {
      const module = { exports: {} }
      modules.set(file, module)
      const code = changes.reduce(applyChange, readFileSync(file, 'utf8'))
      const require = (specifier) => load(createRequire(file).resolve(specifier))
      const run = compileFunction(code, ['module', 'exports', 'require', 'globalThis'], { filename: file })
      run(module, module.exports, require, ownGlobal)
    }
    return modules.get(file).exports
  }

  const library = load(createRequire(import.meta.url).resolve(name))
  if (unused.size > 0) throw new Error(`${name} no longer has ${[...unused].map(([pattern]) => pattern).join(' or ')}.`)
  return library
}
