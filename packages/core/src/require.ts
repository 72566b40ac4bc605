import { createRequire } from 'node:module'

/**
 * Loads a library on first use, without making the code that needs it asynchronous. In the build of a plugin,
 * scripts/lazy-require.js replaces this file with one that an app's bundler can follow.
 */
export const require = createRequire(import.meta.url)
