export {
  AsyncError,
  NameError,
  NotFoundError,
  OptionError,
  OutsideError,
  quote,
  TemplateSyntaxError,
} from './errors.ts'
export { isThenableObject, refusePromise } from './refuse-promise.ts'
export { normalizeName, type Role } from './resolve/name.ts'
export { isFile, toFolders, toPath, toPaths } from './resolve/paths.ts'
export { Resolver } from './resolve/resolver.ts'
export { restoreResolver } from './resolve/restore.ts'
export {
  createDialect,
  type Delimiters,
  type Dialect,
  describeSyntax,
  type EjsOptions,
  getDelimiters,
  pickSyntaxOptions,
} from './source/ejs-options.ts'
export { locate, type Source } from './source/location.ts'
export { readText } from './source/read.ts'
