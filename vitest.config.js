import { defineConfig } from 'vitest/config'

export default defineConfig({
  test: {
    testTimeout: 60_000,
    // Builds and fixtures are loaded by Node itself, as they are in a user's app.
    server: { deps: { external: [/\/packages\/[^/]+\/dist\//, /\/pagewright-test-/] } },
    projects: [
      {
        extends: true,
        test: {
          name: 'main',
          include: ['packages/*/test/**/*.test.js', 'test/**/*.test.js'],
          exclude: ['test/install/**', '**/node_modules/**'],
        },
      },
      {
        extends: true,
        // The plugins import only Fastify's types, so it is enough that the tests get the other version.
        resolve: { alias: [{ find: /^fastify$/, replacement: 'fastify-oldest' }] },
        test: {
          name: 'oldest-fastify',
          include: ['packages/*/test/**/*.test.js', 'test/{pages,body,failures}/*.test.js'],
        },
      },
      {
        extends: true,
        test: {
          name: 'install',
          include: ['test/install/*.test.js'],
          globalSetup: 'test/install/pack.js',
          testTimeout: 600_000,
        },
      },
    ],
  },
})
