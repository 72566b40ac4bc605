export { fromExpress } from './fastify/from-express.ts'
export { type Mounted, mount } from './fastify/mount.ts'
export { streamViews } from './stream-views.ts'
export { viewEngine } from './view-engine.ts'
