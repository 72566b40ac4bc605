export { formatProblems, formatTotal, listLinesTo, type Problem } from './problem.ts'
export { findCallers, isViewCall } from './read/callers.ts'
export { type Code, findSyntaxErrors, parseCode, readSources } from './read/code.ts'
export { createProject, isBuiltIn, type Project } from './read/project.ts'
export { listAssignedNames } from './read/shared-names.ts'
export {
  isFunction,
  listAlternatives,
  listProperties,
  readKey,
  readName,
  readStringLiteral,
  splitConcatenation,
} from './read/syntax.ts'
export {
  createProblem,
  findSiteLayout,
  inheritsData,
  readAndCompile,
  readTemplates,
  TEMPLATE_HELPERS,
  type Template,
  TemplateReader,
} from './read/templates.ts'
export { FIELD_METHODS, findFormCall, readFieldName } from './rules/fields.ts'
export { listAssetNames } from './rules/links/assets.ts'
export { findPage } from './rules/links/page-names.ts'
export { checkCode, checkMarkup, checkReferences } from './rules/rules.ts'
export { isSilenced } from './rules/silenced.ts'
export { readDiagnostics, type TypeResults } from './types/diagnostics.ts'
export { generateModule, listDefaultLayouts, type Module } from './types/generate.ts'
export { findPackage, getDefaults, OVERRIDES } from './types/tsc.ts'
export { checkTypes } from './types/types.ts'
