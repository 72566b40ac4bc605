// What the language server uses. The build copies it into that package, and the published package does not export it.
export { inspectOptions } from './renderer/inspect.ts'
