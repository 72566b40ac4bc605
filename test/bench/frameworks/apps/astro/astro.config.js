import node from '@astrojs/node'
import { defineConfig, memoryCache } from 'astro/config'

// The cache has a build of its own, because a provider adds work to the routes that it does not cache.
const cached = {
  outDir: 'dist-cached',
  cache: { provider: memoryCache() },
  routeRules: { '/de/events': { maxAge: 3600 } },
}

export default defineConfig({
  output: 'server',
  adapter: node({ mode: 'standalone' }),
  ...(process.env.WITH_CACHE && cached),
})
