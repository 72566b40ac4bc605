import { readdirSync, readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { repository } from './support/files.js'

const read = (...path) => readFileSync(join(repository, ...path), 'utf8')
const root = JSON.parse(read('package.json'))

test.each(readdirSync(join(repository, 'packages')))(
  '%s imports only what it declares, and no other package of ours',
  (name) => {
    const { dependencies, peerDependencies } = JSON.parse(read('packages', name, 'package.json'))
    const files = readdirSync(join(repository, 'packages', name, 'src'), { recursive: true }).filter((file) =>
      file.endsWith('.ts'),
    )
    const code = files.map((file) => read('packages', name, 'src', file)).join('\n')
    const imported = [...code.matchAll(/^(?:import|export|\}).* from '([^.'][^']*)'$/gm)].map(([, module]) => module)

    const declared = Object.keys({ ...dependencies, ...peerDependencies })
    expect(new Set(imported.filter((module) => !module.startsWith('node:')))).toEqual(new Set(declared))
    expect(declared.filter((module) => module.includes('pagewright'))).toEqual([])
  },
)

test.each(readdirSync(join(repository, 'packages')))('the root package offers %s, with all that it needs', (name) => {
  expect(root.dependencies).toMatchObject(JSON.parse(read('packages', name, 'package.json')).dependencies)
  const require = createRequire(import.meta.url)
  expect(require(`pagewright/${name}`).default).toBe(require(`@pagewright/${name}`).default)
})
