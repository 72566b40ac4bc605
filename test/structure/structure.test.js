// Imports run one way: between packages, and inside each in the order of order.js.
import { readdirSync, readFileSync } from 'node:fs'
import { join, posix } from 'node:path'
import { describe, expect, test } from 'vitest'
import { repository } from '../support/files.js'
import { LIBRARIES, MAY_IMPORT, ORDER } from './order.js'

const read = (...path) => readFileSync(join(repository, ...path), 'utf8')

function listSources(name) {
  return readdirSync(join(repository, 'packages', name, 'src'), { recursive: true })
    .filter((file) => file.endsWith('.ts'))
    .map((file) => file.replaceAll('\\', '/'))
}

/** Every import in the source of a package, of types too, as `{ file, target }`. */
function listImports(name) {
  return listSources(name).flatMap((file) => {
    const code = read('packages', name, 'src', file).replace(/\/\*\*[\s\S]*?\*\//g, '')
    const matches = code.matchAll(/^(?:(?:import|export|\})[^'\n]* from |import |[^'"`\n]*\bimport\()'([^']+)'/gm)
    return Array.from(matches, ([, specifier]) => ({
      file,
      target: specifier.startsWith('.') ? posix.join(posix.dirname(file), specifier) : specifier,
      isRelative: specifier.startsWith('.'),
    }))
  })
}

describe.each(readdirSync(join(repository, 'packages')))('%s', (name) => {
  const imports = listImports(name)
  const order = ['index.ts', ...ORDER[name]]
  /** The most specific entry that covers a file. */
  const findPart = (file) =>
    order
      .filter((part) => (part.endsWith('/') ? file.startsWith(part) : file === part))
      .sort((a, b) => b.length - a.length)[0]

  test('imports no package of ours but the libraries', () => {
    const allowed = (MAY_IMPORT[name] ?? LIBRARIES).map((each) => `@pagewright/${each}`)
    const ours = imports.filter(({ target }) => /^(@pagewright\/|pagewright\b|\.\.\/)/.test(target))
    expect(ours.filter(({ target }) => !allowed.includes(target))).toEqual([])
  })

  test('has each of its folders, and each file at its top, in the order', () => {
    const files = listSources(name)
    const isListed = (file) => order.includes(file) || order.includes(`${posix.dirname(file)}/`)
    expect(files.filter((file) => !isListed(file))).toEqual([])
    expect(order.slice(1).filter((part) => !files.some((file) => findPart(file) === part))).toEqual([])
  })

  test('imports only down that list, so its folders form no circle', () => {
    const rank = (file) => order.indexOf(findPart(file))
    const upwards = imports.filter(({ file, target, isRelative }) => isRelative && rank(target) < rank(file))
    expect(upwards.map(({ file, target }) => `${file} imports ${target}`)).toEqual([])
  })

  test('has no circle of files, not even of types', () => {
    let edges = imports.filter(({ isRelative }) => isRelative)
    // What is left when no more files can be peeled off is in a circle.
    for (let before = Infinity; edges.length < before; ) {
      before = edges.length
      const importers = new Set(edges.map(({ file }) => file))
      const imported = new Set(edges.map(({ target }) => target))
      edges = edges.filter(({ file, target }) => importers.has(target) && imported.has(file))
    }
    expect(edges.map(({ file, target }) => `${file} imports ${target}`)).toEqual([])
  })
})

describe('across the packages', () => {
  const sources = readdirSync(join(repository, 'packages')).flatMap((name) =>
    listSources(name).map((file) => ({ path: `${name}/${file}`, code: read('packages', name, 'src', file) })),
  )

  test('there are at most 17 shared symbols', () => {
    const keys = new Set(sources.flatMap(({ code }) => code.match(/Symbol\.for\('pagewright\.[^']+/g) ?? []))
    expect(keys.size).toBeGreaterThan(0)
    expect(keys.size).toBeLessThanOrEqual(17)
  })

  test('one file patches the reply', () => {
    const patch = /\breply(\.(send|then|sent)|\[method\]) = |defineProperty\(reply, 'sent'/
    expect(sources.filter(({ code }) => patch.test(code)).map(({ path }) => path)).toEqual(['core/http/patch-reply.ts'])
  })
})
