// An entry of its own, so that the public types of views do not lead to those of acorn and eslint-scope.
export { type Awaits, planAwaits } from './parse/awaits.ts'
export { type Bindings, findBindings, isUnderWith } from './parse/bindings.ts'
export { generate, type Script } from './parse/generate.ts'
export { parse } from './parse/parse.ts'
export { parseCode } from './parse/parse-code.ts'
export { findPrintTags, type PrintTag } from './parse/print-tags.ts'
export { scanTags } from './parse/scan-tags.ts'
export { isFunction, listChildren, Tree } from './parse/tree.ts'
