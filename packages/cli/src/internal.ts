// What the language server uses. The build copies it into that package, and the published package does not export it.
export { type AppDescription, describeApp } from './app/describe.ts'
export { DEFAULT_ENTRIES } from './app/entry.ts'
export { withApp } from './app/with-app.ts'
export { listLinesTo, type Problem } from './check/problem.ts'
export { findCallers, isViewCall } from './check/read/callers.ts'
export { type Code, parseCode, readSources } from './check/read/code.ts'
export { createProject, isBuiltIn, type Project } from './check/read/project.ts'
export { listAssignedNames } from './check/read/shared-names.ts'
export {
  isFunction,
  listAlternatives,
  listProperties,
  readKey,
  readName,
  readStringLiteral,
  splitConcatenation,
} from './check/read/syntax.ts'
export {
  findSiteLayout,
  inheritsData,
  readAndCompile,
  TEMPLATE_HELPERS,
  type Template,
  TemplateReader,
} from './check/read/templates.ts'
export { FIELD_METHODS, findFormCall, readFieldName } from './check/rules/fields.ts'
export { findPage } from './check/rules/links/page-names.ts'
export { checkMarkup, checkReferences } from './check/rules/rules.ts'
export { readDiagnostics, type TypeResults } from './check/types/diagnostics.ts'
export { generateModule, listDefaultLayouts, type Module } from './check/types/generate.ts'
export { findPackage, getDefaults, OVERRIDES } from './check/types/tsc.ts'
export { describeError } from './errors.ts'
export { isInPackage, listFiles, readWithImports, SCRIPT } from './files/sources.ts'
export { formatPath } from './output/path.ts'
