export { checkApp, checkHosts, type Findings, NO_APP } from './check.ts'
export { type FormatOptions, Formatter } from './format/format.ts'
export { isIgnored, loadPrettier, readOptions } from './format/project/prettier.ts'
export { isOfOtherEngine } from './hosts/media.ts'
export { findHostViews, findViewsFolder } from './hosts/paths.ts'
export { describeHostViews, type HostViews, isHostViews, listHostTemplates } from './hosts/views.ts'
export { listLinesTo, type Problem } from './problem.ts'
export { readBlocks } from './read/blocks.ts'
export { findCallers, isViewCall } from './read/callers.ts'
export { type Code, findSyntaxErrors, parseCode, readSources } from './read/code.ts'
export { findCompileProblem, readAndCompile } from './read/compile.ts'
export { listFieldsAfter, suggestFields } from './read/field-names.ts'
export { findFormCall } from './read/forms.ts'
export { findPage } from './read/pages.ts'
export { createProject, isBuiltIn, type Project } from './read/project.ts'
export { listAssignedNames } from './read/shared-names.ts'
export { findOwner, findReceiver, listGivenSlots, mayHaveSlots, readSlots, type SlotUse } from './read/slots.ts'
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
  listDefaultLayouts,
  readTemplates,
  TEMPLATE_HELPERS,
  type Template,
  TemplateReader,
} from './read/templates.ts'
export { FIELD_METHODS, readFieldName } from './rules/fields.ts'
export { listAssetNames } from './rules/links/assets.ts'
export { checkMarkup, checkReferences } from './rules/rules.ts'
export { readDiagnostics, type TypeResults } from './types/diagnostics.ts'
export { generateModule, type Module } from './types/generate.ts'
export { findPackage, getDefaults, OVERRIDES, type RunTsc } from './types/tsc.ts'
