// What the tools and their libraries share. No plugin imports it.
export {
  type AppDescription,
  type AppInspection,
  type HostFolders,
  listPageCode,
  type StaticFolder,
  type ViteFiles,
} from './tools/app-description.ts'
export { formatPath } from './tools/format-path.ts'
export { isInPackage, listFiles, NOT_FOR_PRODUCTION, readWithImports, SCRIPT } from './tools/sources.ts'
export { describeError, UsageError } from './tools/usage-error.ts'
