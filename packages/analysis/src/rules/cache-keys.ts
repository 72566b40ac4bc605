// The functions in the data of `cached()` run only on a miss. A value that they use and the key lacks is the first visitor's.
import type { AnyNode, CallExpression } from 'acorn'
import type { Problem } from '../problem.ts'
import { listValues } from '../read/object-literals.ts'
import { listDeclaredNames, listOuterValues, type OuterValue } from '../read/outer-values.ts'
import { isBuiltIn, type Project } from '../read/project.ts'
import { findSnippetBody } from '../read/snippets.ts'
import { contains, isFunction, listKeys, listProperties, readKey } from '../read/syntax.ts'
import { createWarning, type Template } from '../read/templates.ts'
import { findEarlierValue, findValue } from '../read/variables.ts'

/** What is the same for every visitor, or is in the key already. */
const SHARED = /^(locale|cspNonce|request\.(server|services|log|signal|host|hostname|locale))(\.|$)/
/** Objects whose properties have nothing to do with each other. One property of a record, in contrast, stands for the record. */
const COLLECTIONS = ['request', 'params', 'query', 'locals']

export function checkCacheKeys(template: Template, project: Project): Problem[] {
  if (!isBuiltIn('cached', template, project)) return []
  return template.analysis.findCalls('cached').flatMap(({ call }) => checkCall(call, template, project))
}

function checkCall({ arguments: [, data, options] }: CallExpression, template: Template, project: Project): Problem[] {
  if (listKeys(options) === undefined) return []
  const keys = listValues(options, 'key')
  const items = listProperties(data)
  const plain = items.map(({ value }) => value).filter((value) => !findFunction(value, template))
  const keyed = [...keys, ...plain].flatMap((node) => listSources(node, template))
  const isKeyed = (value: OuterValue) => keyed.some((each) => standsFor(each, value))
  const mayVary = (value: OuterValue) => isData(value) && !isKeyed(value) && !isShared(value, template)

  return items.flatMap(({ name, value }) => {
    const own = findFunction(value, template)
    // The template may have any name for a value of its code-behind, so any key may be the right one.
    const used = own ? traceValues(own, template, isKeyed) : keys.length ? [] : readCodeBehind(value, template, project)
    const missing = used.find(mayVary)
    if (missing === undefined) return []
    const text = missing.path.slice(0, missing.isCalled ? -1 : undefined).join('.')
    const message = `The function "${name}" uses ${text}, which is not in the key, so every visitor gets the partial of the first. Add it to the option "key".`
    return createWarning(template, value.start, message)
  })
}

function findFunction(node: AnyNode, { analysis }: Template): AnyNode | undefined {
  const value = node.type === 'Identifier' ? findValue(node, analysis) : node
  return isFunction(value) ? value : findSnippetBody(node, analysis)
}

/** The values in an expression, and those from which the template has computed them. */
function listSources(node: AnyNode, template: Template): OuterValue[] {
  return listOuterValues(node).flatMap((value) => {
    const source = findEarlierValue(value.variable, template.analysis)
    return [value, ...(source ? listSources(source, template) : [])]
  })
}

/** Follows the template's own variables to the data that they come from, or to the first that is in the key. */
function traceValues(node: AnyNode, template: Template, isKeyed: (value: OuterValue) => boolean): OuterValue[] {
  return listOuterValues(node).flatMap((value) => {
    const source = isKeyed(value) ? undefined : findEarlierValue(value.variable, template.analysis)
    return source ? traceValues(source, template, isKeyed) : value
  })
}

/** What a function that the code-behind returns takes from the function around it, such as `load`. */
function readCodeBehind(node: AnyNode, { page, layout, analysis }: Template, project: Project): OuterValue[] {
  if (node.type !== 'Identifier' || !analysis.isFree(node, node.name)) return []
  const nodes = project.code.find(({ file }) => file === (page ?? layout)?.code)?.nodes ?? []
  return nodes.flatMap((each) => {
    if (each.type !== 'Property' || readKey(each) !== node.name || !isFunction(each.value)) return []
    const around = nodes.filter((outer) => isFunction(outer) && contains(outer.body, each.start))
    const names = around.flatMap(listDeclaredNames)
    return listOuterValues(each.value).filter(({ variable }) => names.includes(variable.name))
  })
}

/** What has a method is taken for a service, as in `orders.list()`, unless it is the user. */
function isData({ path, isCalled }: OuterValue): boolean {
  return !isCalled || path.slice(0, -1).some((name) => /^(user|currentUser|session)$/.test(name))
}

function isShared({ variable: { name }, path }: OuterValue, { views }: Template): boolean {
  return name in globalThis || name in Object(views.defaultContext) || SHARED.test(path.join('.'))
}

function standsFor(keyed: OuterValue, value: OuterValue): boolean {
  const findRecord = ({ path }: OuterValue) => {
    const index = path.findIndex((name) => !COLLECTIONS.includes(name))
    return `${(index === -1 ? path : path.slice(0, index + 1)).join('.')}.`
  }
  return findRecord(value).startsWith(findRecord(keyed))
}
