import { defineConfig } from 'vitest/config'

export default defineConfig({
  test: {
    include: ['packages/*/test/**/*.test.{js,ts}', 'test/**/*.test.{js,ts}'],
    testTimeout: 30_000,
    // Builds and fixtures are loaded by Node itself, as they are in a user's app.
    server: { deps: { external: [/\/packages\/[^/]+\/dist\//, /\/pagewright-test-/] } },
  },
})
