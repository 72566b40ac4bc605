export type { DraftLimits, DraftsOptions, FileStore } from './options.ts'
export { drafts as default } from './plugin.ts'
