import { existsSync } from 'node:fs'
import { availableParallelism } from 'node:os'
import { join } from 'node:path'
import { defineConfig } from 'vitest/config'
import { browserScripts } from './scripts/browser-scripts.js'
import { webAssembly } from './scripts/webassembly.js'
import { SlowFirst } from './test/support/sequencer.js'
import { WORKER } from './test/support/v8-flags.js'

/** Inside packages/, `@pagewright/views` means the source. The tests in test/ get the build, as an app does. */
const sources = {
  name: 'pagewright-sources',
  enforce: 'pre',
  resolveId(id, importer) {
    const [scope, name = '', entry = 'index'] = id.split('/')
    const source = join(import.meta.dirname, 'packages', name, `src/${entry}.ts`)
    return scope === '@pagewright' && importer?.includes('/packages/') && existsSync(source) ? source : null
  },
}

export default defineConfig({
  plugins: [browserScripts, webAssembly, sources],
  test: {
    testTimeout: 60_000,
    hookTimeout: 60_000,
    tags: [
      { name: 'browser', description: 'Needs Chromium.' },
      { name: 'editor', description: 'Drives the language server, by itself or in Neovim.' },
      { name: 'slow', description: 'Fills a heap, puts load on a server, or starts dozens of processes.' },
      { name: 'service', description: 'Needs another program, such as Redis, PostgreSQL, MariaDB, nginx or curl.' },
    ],
    isolate: false,
    setupFiles: 'test/support/reset-modules.js',
    // Many tests wait for a server, a browser or a timer, so a core for each worker would be idle half the time.
    maxWorkers: availableParallelism() + 1,
    sequence: { sequencer: SlowFirst },
    execArgv: WORKER,
    // Keeps transformed files in node_modules from one run to the next.
    experimental: { fsModuleCache: true },
    // Builds and fixtures are loaded by Node itself, as they are in a user's app.
    server: { deps: { external: [/\/(packages|examples)\/[^/]+\/dist\//, /\/pagewright-test-/] } },
    coverage: { include: ['packages/*/src/**/*.ts'], exclude: ['**/*.d.ts'], reporter: ['text-summary', 'html'] },
    projects: [
      {
        extends: true,
        test: {
          name: 'main',
          include: ['packages/*/test/**/*.test.js', 'test/**/*.test.js'],
          exclude: ['test/install/**', '**/node_modules/**'],
          globalSetup: 'test/support/build.js',
        },
      },
      {
        extends: true,
        test: {
          name: 'built',
          include: ['test/{hello,adopt}.test.js', 'test/bookings/*.test.js', 'test/helpdesk/{http,browser}.test.js'],
          env: { EXAMPLES: 'built' },
          globalSetup: ['test/support/build.js', 'test/support/examples.js'],
        },
      },
      {
        extends: true,
        // The plugins import only Fastify's types, so it is enough that the tests get the other version.
        resolve: { alias: [{ find: /^fastify$/, replacement: 'fastify-oldest' }] },
        test: {
          name: 'oldest-fastify',
          include: [
            'packages/*/test/**/*.test.js',
            'test/*.test.js',
            'test/failures/*.test.js',
            'test/cache/{lifetime,partials,responses,visitors}.test.js',
          ],
          exclude: [
            'packages/{analysis,cli,core,express,forms,language-server,templates}/**',
            'packages/session/test/{servers/**,types.test.js}',
            'test/{adopt,docs,hello,host-process,packages,servers,types}.*',
          ],
          globalSetup: 'test/support/build.js',
        },
      },
      {
        extends: true,
        resolve: { alias: [{ find: /^fastify$/, replacement: 'fastify-oldest-for-express' }] },
        test: {
          name: 'oldest-fastify-for-express',
          include: ['packages/express/test/*.test.js'],
          globalSetup: 'test/support/build.js',
        },
      },
      {
        extends: true,
        test: {
          name: 'install',
          include: ['test/install/*.test.js'],
          globalSetup: 'test/install/pack.js',
          testTimeout: 600_000,
          // Removing an installed app takes seconds, and far longer while other tests install theirs on the same disk.
          hookTimeout: 600_000,
        },
      },
    ],
  },
})
