import { renameSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { APP, SERVER } from '../../packages/cli/test/build-cases.js'
import { folderWith } from '../support/files.js'
import { appWith, run, tarballs } from './support.js'

const createPackage = (name, dependencies) =>
  JSON.stringify({ name, version: '1.0.0', type: 'module', exports: './index.ts', dependencies })

test('a pnpm workspace of TypeScript packages with their own dependencies is built, and deployed without its source', async () => {
  const pnpm = join(await appWith({}, 'pnpm@10'), 'node_modules/.bin/pnpm')
  const root = folderWith({
    'package.json': '{ "private": true }',
    'pnpm-workspace.yaml': "packages: ['apps/*', 'packages/*']",
    'packages/time/package.json': createPackage('@acme/time', { ms: '2.1.3' }),
    'packages/time/index.ts': "import ms from 'ms'\nexport const hour: number = ms('1h')",
    'packages/text/package.json': createPackage('@acme/text', {
      '@acme/time': 'workspace:*',
      'escape-string-regexp': '5',
    }),
    'packages/text/index.ts': `import { hour } from '@acme/time'
      import escape from 'escape-string-regexp'
      export const text: string = escape('a.b') + ' ' + hour`,
    'apps/site/package.json': createPackage('site', {
      '@acme/text': 'workspace:*',
      fastify: '5',
      jiti: '2',
      pagewright: `file:${tarballs.pagewright}`,
    }),
    'apps/site/app.js': APP().replaceAll('@pagewright/', 'pagewright/'),
    'apps/site/server.ts': SERVER().replace('process.env.PATHS', "'/'"),
    'apps/site/pages/index.ejs': '<%= text %>',
    'apps/site/pages/index.ejs.ts': "import { text } from '@acme/text'\nexport default { text }",
  })
  const site = join(root, 'apps/site')
  const answer = 'a\\.b 3600000\n'
  await run(root, pnpm, 'install', '--no-frozen-lockfile')
  expect(await run(site, 'node_modules/.bin/jiti', 'server.ts')).toBe(answer)
  await run(site, 'node_modules/.bin/pagewright', 'build')
  expect(await run(site, process.execPath, 'dist/server.js')).toBe(answer)

  const deployed = join(folderWith(), 'site')
  await run(root, pnpm, '--filter', 'site', 'deploy', '--legacy', '--prod', deployed)
  rmSync(join(deployed, 'dist'), { recursive: true, force: true })
  renameSync(join(site, 'dist'), join(deployed, 'dist'))
  rmSync(root, { recursive: true })
  expect(await run(deployed, process.execPath, 'dist/server.js')).toBe(answer)
})
