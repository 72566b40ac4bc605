export type { Cache } from './fastify/decorators.ts'
export type { CacheOptions } from './options.ts'
export { cache as default } from './plugin.ts'
