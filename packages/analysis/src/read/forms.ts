// Tells which of a page's forms an expression stands for.
import type { AnyNode, CallExpression } from 'acorn'
import type { Analysis } from './analysis.ts'
import { readName } from './syntax.ts'
import type { Template } from './templates.ts'
import { findValue } from './variables.ts'

export interface FormReference {
  readonly action: string
  /** Whether it comes from `for(key)`. */
  readonly isCopy: boolean
}

export interface FormCall extends FormReference {
  readonly call: CallExpression
  readonly method: string
}

/** The names under which a template is given forms. `'forms'` is the object that has all of them. */
export type FormNames = ReadonlyMap<string, FormReference | 'forms'>

export const PAGE_FORM_NAMES: FormNames = new Map<string, FormReference | 'forms'>([
  ['form', { action: 'default', isCopy: false }],
  ['forms', 'forms'],
])

/** Reads `form`, `forms`, `forms.action`, their `for(key)`, and a variable that holds one of those. */
export function findForm(node: AnyNode, analysis: Analysis, names: FormNames): FormReference | 'forms' | undefined {
  const find = (inner: AnyNode) => findForm(inner, analysis, names)
  if (node.type === 'Identifier') {
    if (analysis.isFree(node, node.name)) return names.get(node.name)
    const value = findValue(node, analysis)
    // Only looking backwards keeps `const a = a` from being followed for ever.
    return value && value.end <= node.start ? find(value) : undefined
  }
  if (node.type === 'MemberExpression') {
    const action = readName(node)
    return action !== undefined && find(node.object) === 'forms' ? { action, isCopy: false } : undefined
  }
  if (node.type !== 'CallExpression' || node.callee.type !== 'MemberExpression') return undefined
  const original = readName(node.callee) === 'for' ? find(node.callee.object) : undefined
  return typeof original === 'object' ? { ...original, isCopy: true } : undefined
}

/** Reads the call of a form's method. */
export function findFormCall(call: AnyNode, { analysis }: Template, names = PAGE_FORM_NAMES): FormCall | undefined {
  if (call.type !== 'CallExpression' || call.callee.type !== 'MemberExpression') return undefined
  const form = findForm(call.callee.object, analysis, names)
  return typeof form === 'object' ? { ...form, call, method: readName(call.callee) ?? '' } : undefined
}
