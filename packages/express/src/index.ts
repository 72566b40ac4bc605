export { fromExpress } from './from-express.ts'
export { type Mounted, mount } from './mount.ts'
export { viewEngine } from './view-engine.ts'
