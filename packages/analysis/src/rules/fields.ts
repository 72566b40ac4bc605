// Checks the names of fields against the schemas of a page's actions.

import type { PageInspection } from '@pagewright/core'
import type { AnyNode } from 'acorn'
import type { Problem } from '../problem.ts'
import type { Code } from '../read/code.ts'
import { suggestFields } from '../read/field-names.ts'
import { type FormCall, findFormCall } from '../read/forms.ts'
import {
  contains,
  isFunction,
  listAlternatives,
  listProperties,
  readKey,
  readName,
  readStringLiteral,
  splitConcatenation,
} from '../read/syntax.ts'
import { createProblem, createWarning, type Template } from '../read/templates.ts'

export const FIELD_METHODS = [
  'attrs',
  'value',
  'values',
  'error',
  'message',
  'textarea',
  'select',
  'rows',
  'field',
  'addRow',
]

/** Checks `form.attrs('…')` and its kin, and the keys of `form.defaults()`. */
export function checkFields(template: Template): Problem[] {
  const { analysis, page } = template
  return analysis.nodes.flatMap((node) => {
    const call = findFormCall(node, template)
    const first = call?.call.arguments[0]
    if (!page || !call || !first) return []
    const { action, method } = call
    if (method === 'defaults') {
      return listDefaults(first).flatMap(({ name, key }) => {
        const message = describeUnknownField(page, action, name)
        return message ? createWarning(template, key.start, message) : []
      })
    }
    const name = FIELD_METHODS.includes(method) ? readFieldName(splitConcatenation(first), template, action) : undefined
    const message = name && describeUnknownField(page, action, name)
    // A name that is put together may be meant in another way.
    const create =
      readStringLiteral(first) === undefined || isInVariable(call, template) ? createWarning : createProblem
    return message ? create(template, first.start, message) : []
  })
}

/** Checks the keys of `fail({ … })` in a page's code. */
export function checkFailKeys({ file, text, nodes }: Code, page: PageInspection): Problem[] {
  const actions = nodes.flatMap((node) =>
    node.type === 'Property' && readKey(node) === 'actions' ? listProperties(node.value) : [],
  )
  return nodes.flatMap((call) => {
    if (call.type !== 'CallExpression' || readName(call.callee) !== 'fail') return []
    // A handler that is written apart from `actions` may be that of any action.
    const own = actions.find(({ value }) => contains(value, call.start))?.name
    const names = own === undefined ? (page.route?.actions ?? []) : [own]
    return listAlternatives(call.arguments[0])
      .flatMap(listProperties)
      .flatMap(({ name, key }) => {
        const messages = names.map((action) => describeUnknownField(page, action, name))
        const [message] = messages
        return message && messages.every(Boolean) ? { file, text, offset: key.start, message, isWarning: true } : []
      })
  })
}

function describeUnknownField(page: PageInspection, action: string, name: string): string | undefined {
  const known = suggestFields(page, action, name)
  return known && describeMissingField(name, known)
}

export function describeMissingField(name: string, known: readonly string[]): string {
  return `The form has no field "${name}".${known.length > 0 ? ` The fields there are: ${known.join(', ')}.` : ''}`
}

function mayHaveField({ page }: Template, action: string, name: string): boolean {
  return page === undefined || suggestFields(page, action, name) === undefined
}

/** As in `const edit = forms.edit`. A wrong name there is a warning, because released apps pass `check` with one. */
function isInVariable({ call: { callee }, isCopy }: FormCall, { analysis }: Template): boolean {
  const form = callee.type === 'MemberExpression' ? callee.object : callee
  const isDirect =
    form.type === 'MemberExpression' ? analysis.isFree(form.object, 'forms') : analysis.isFree(form, 'form')
  return !isDirect && !isCopy
}

function listDefaults(object: AnyNode, prefix?: string): { name: string; key: AnyNode }[] {
  if (object.type === 'ArrayExpression')
    return object.elements.flatMap((item) => (item ? listDefaults(item, `${prefix}[0]`) : []))
  return listProperties(object).flatMap(({ name, key, value }) => {
    const path = prefix === undefined ? name : `${prefix}[${name}]`
    return [{ name: path, key }, ...listDefaults(value, path)]
  })
}

/** Joins the parts of a name such as `${row}[sku]` or `rows[${index}][sku]`, for the first row. */
export function readFieldName(
  parts: readonly (string | AnyNode)[],
  template: Template,
  action: string,
): string | undefined {
  let name = ''
  for (const part of parts) {
    const isIndex = /[[.]$/.test(name) && mayHaveField(template, action, `${name.slice(0, -1)}[0]`)
    const text =
      typeof part === 'string' ? part : name === '' ? findRow(part, template, action) : isIndex ? '0' : undefined
    if (text === undefined) return undefined
    name += text
  }
  return name
}

/** Returns `rows[0]` for the variable of a loop over `form.rows('rows')`. */
function findRow(variable: AnyNode, template: Template, action: string): string | undefined {
  const { analysis } = template
  const isVariable = (node: AnyNode | null | undefined) =>
    node?.type === 'Identifier' && node.name === readName(variable)
  function findList(node: AnyNode): AnyNode | undefined {
    if (
      node.type === 'ForOfStatement' &&
      node.left.type === 'VariableDeclaration' &&
      contains(node.body, variable.start)
    ) {
      const id = node.left.declarations[0]?.id
      const entries =
        node.right.type === 'CallExpression' && readName(node.right.callee) === 'entries'
          ? node.right.callee
          : undefined
      if (id?.type === 'ArrayPattern' && isVariable(id.elements[1]) && entries?.type === 'MemberExpression')
        return entries.object
      return isVariable(id) ? node.right : undefined
    }
    if (node.type !== 'CallExpression' || node.callee.type !== 'MemberExpression') return undefined
    const [callback] = node.arguments
    return isFunction(callback) && contains(callback.body, variable.start) && isVariable(callback.params[0])
      ? node.callee.object
      : undefined
  }

  const list =
    variable.type === 'Identifier' ? analysis.nodes.flatMap((node) => findList(node) ?? []).at(-1) : undefined
  const rows = list && findFormCall(list, template)
  const first = rows?.method === 'rows' ? rows.call.arguments[0] : undefined
  const name = first && readFieldName(splitConcatenation(first), template, action)
  // A list that does not exist is reported at `rows()`.
  return name && mayHaveField(template, action, name) ? `${name}[0]` : undefined
}
