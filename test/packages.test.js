import { readdirSync, readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { join } from 'node:path'
import { describe, expect, test } from 'vitest'
import { BUNDLED } from '../scripts/libraries.js'
import { repository } from './support/files.js'

const read = (...path) => readFileSync(join(repository, ...path), 'utf8')
const root = JSON.parse(read('package.json'))
const IMPORT =
  /(?:^(?:import|export|\}).* from |^(?!\s*(?:\*|\/))[^"'`\n]*\b(?:import|require|load)\()'((?:@[\w-]+\/)?\w[\w.:-]*)[^']*'/gm

const readManifest = (name) => JSON.parse(read('packages', name, 'package.json'))

function listImports(name) {
  const files = readdirSync(join(repository, 'packages', name, 'src'), { recursive: true })
  // The scripts for the browser are bundled with what they import.
  const code = files
    .filter((file) => file.endsWith('.ts') && !file.startsWith('browser'))
    .map((file) => read('packages', name, 'src', file))
  return [...code.join('\n').matchAll(IMPORT)].map(([, module]) => module)
}

describe.each(readdirSync(join(repository, 'packages')))('%s', (name) => {
  const { dependencies = {}, devDependencies = {}, peerDependencies, exports, private: isPrivate } = readManifest(name)

  if (name === 'language-server') {
    // It loads some packages by `createRequire()`, and only the build shows those that the libraries bring.
    test('imports only what it declares, and the root package does not have it', () => {
      const files = readdirSync(join(repository, 'packages', name, 'dist')).filter((file) => file.endsWith('.js'))
      const code = files.map((file) => read('packages', name, 'dist', file).replaceAll('"', "'")).join('\n')
      // Fastify is the app's own.
      const imported = [...code.matchAll(IMPORT)]
        .map(([, module]) => module)
        .filter((module) => !/^(node:|fastify$)/.test(module))
      expect(new Set(imported)).toEqual(new Set(Object.keys({ ...dependencies, ...peerDependencies })))
      expect(root.files).toContain(`!packages/${name}/**`)
    })
    return
  }

  test('declares what it imports, and what the private libraries that are built into it import', () => {
    const libraries = Object.keys(devDependencies).flatMap((module) => module.split('@pagewright/')[1] ?? [])
    const imported = [name, ...(isPrivate ? [] : libraries.filter((each) => readManifest(each).private))].flatMap(
      listImports,
    )

    const bundled = Object.keys(devDependencies).filter((module) => BUNDLED.includes(module))
    const declared = [...Object.keys({ ...dependencies, ...peerDependencies }), ...bundled]
    expect(new Set(imported.filter((module) => !/^(node:|@pagewright\/)/.test(module)))).toEqual(new Set(declared))
    expect(declared.filter((module) => module.includes('pagewright'))).toEqual([])
  })

  if (isPrivate) {
    test('is left out of the root package and of releases', () => {
      expect(root.files).toContain(`!packages/${name}/**`)
      expect(JSON.parse(read('.changeset/config.json')).fixed[0]).toContain(`!@pagewright/${name}`)
    })
    return
  }

  test('is offered by the root package, with all that it needs', () => {
    expect(root.dependencies).toMatchObject(dependencies)
    const require = createRequire(import.meta.url)
    for (const path of Object.keys(exports).filter((each) => each !== './package.json')) {
      // The command has no entry of its own, so its Prettier plugin is `pagewright/prettier`.
      expect(require.resolve(`pagewright${name === 'cli' ? '' : `/${name}`}${path.slice(1)}`)).toBe(
        require.resolve(`@pagewright/${name}${path.slice(1)}`),
      )
    }
  })
})
