// The types of slots, and of the parameters of snippets. prelude.ts has the types that this uses.
import type { AnyNode, CallExpression, Identifier } from 'acorn'
import { isBuiltIn, type Project } from '../read/project.ts'
import { findForwarded, listGivenSlots, listSlotBlocks, mayHaveSlots, readSlots } from '../read/slots.ts'
import { findSnippetBody, isSnippetBody, listHeldValues, type PassedValue } from '../read/snippets.ts'
import { contains, isFunction, listProperties } from '../read/syntax.ts'
import { mayDeclare, type Template } from '../read/templates.ts'
import { isGeneric } from './declared.ts'

/** The type of `slots` in a template, or `undefined` if that name may well be data there. */
export function formatSlots(template: Template, project: Project): string | undefined {
  if (!mayHaveSlots(template, project)) return undefined
  const given = listGivenSlots(template, project)
  const mayBeData = !template.declared || template.analysis.names.get('slots')?.isOptional
  if (given.length === 0 && mayBeData) return undefined
  const names = new Set([...given, ...readSlots(template, project).reads].map(({ name }) => name))
  const members = [...names].map((name) => `${JSON.stringify(name)}?: HtmlString; `)
  return `{ ${members.join('')}[name: string]: HtmlString | undefined }`
}

/** The type of the slots that one `component()` call gives. */
export function formatGivenSlots(call: CallExpression, template: Template, project: Project): string {
  const names = new Set(listSlotBlocks(template, project, call).map(({ name }) => name))
  if (names.has(undefined)) return 'any'
  return `{ ${[...names].map((name) => `${JSON.stringify(name)}: HtmlString`).join('; ')} }`
}

/**
 * The type that `slots` must have in `component(name, { slots })`, where `declared` is the data of that component. Slots
 * that the calling template does not declare may be any.
 */
export function formatForwarded(
  call: CallExpression,
  declared: string,
  template: Template,
  project: Project,
): string | undefined {
  if (!findForwarded(call, template) || !mayHaveSlots(template, project)) return undefined
  if (!mayDeclare(template, 'slots')) return 'unknown'
  const wanted = `Lookup<${declared}, 'slots', unknown>`
  if (listSlotBlocks(template, project, call).length === 0) return wanted
  return `Gives<${wanted}, ${formatGivenSlots(call, template, project)}> & Record<string, any>`
}

/** A template need not declare `body` and `slots`, so a call may pass them although the type of its data lacks them. */
export function formatUndeclared(call: CallExpression | undefined, receiver: Template, project: Project): string {
  const isRead = (name: string) =>
    name === 'slots' ? mayHaveSlots(receiver, project) : name === 'body' && receiver.analysis.names.has(name)
  const passed = listProperties(call?.arguments[1]).filter(({ name }) => isRead(name))
  return passed.map(({ name }) => ` & { ${name}?: unknown }`).join('')
}

/**
 * TypeScript widens the `'due'` of `const columns = [{ sort: 'due' }]` to `string`, as it would not in a call's data. This
 * lists such literals, in variables whose only use is to be passed to a template.
 */
export function listPassedLiterals(template: Template, templates: Project['templates']): AnyNode[] {
  const held = listHeldValues(template)
  const passed = new Set(held.flatMap(({ variables }) => variables))
  const isOnlyPassed = ({ name }: Identifier) =>
    template.analysis.listMentions(name).every((each) => {
      const parent = template.analysis.getParent(each)
      const isKey = parent.type === 'Property' && parent.key === each && !parent.computed
      return isKey || isDeclared(each, template) || passed.has(each as Identifier)
    })
  const isCallback = ({ node }: PassedValue) => isFunction(node) || findSnippetBody(node, template.analysis)
  const literals = held.filter(({ link, node, variables }) => {
    const receiver = templates.get(link.file)
    const text = node.type === 'Literal' ? node.value : undefined
    if (typeof text !== 'string' || !receiver?.declared || variables.length === 0) return false
    // Literals in the rows of a generic template would make its type parameter too narrow. Rows have no callbacks.
    const mayBeRows =
      isGeneric(receiver) &&
      ![`'${text}'`, `"${text}"`].some((each) => receiver.declared?.type.includes(each)) &&
      !held.some((each) => each.variables[0] === variables[0] && isCallback(each))
    return !mayBeRows && variables.every(isOnlyPassed)
  })
  return [...new Set(literals.map(({ node }) => node))]
}

/**
 * TypeScript types the parameters of a snippet that is written in a call's data, but not of one that is kept in a variable
 * first. If that variable is passed to one template, this returns the code of a value that has the type which it expects.
 */
export function formatExpectedSnippet(
  fn: AnyNode,
  template: Template,
  project: Project,
  formatFiller: (receiver: Template, helper: string) => string,
): string | undefined {
  const { analysis, code } = template
  const name = findSnippetVariable(fn, template)
  if (name === undefined || !isBuiltIn('snippet', template, project)) return undefined
  const held = listHeldValues(template)
  const passed = held.filter(({ node }) => node.type === 'Identifier' && node.name === name)
  const isCalled = analysis.listMentions(name).some((each) => isCallee(each, template) && !contains(fn, each.start))
  if (passed.length !== 1 || isCalled) return undefined
  const { link, path } = passed[0] as PassedValue
  const receiver = project.templates.get(link.file)
  if (!receiver?.declared) return undefined

  // The rest of the data decides the type parameters. A snippet in it would make the types circular.
  const snippets = analysis.nodes.flatMap((node) => findSnippetVariable(node, template) ?? [])
  for (const { node, variables } of held)
    if (findSnippetBody(node, analysis)) snippets.push(...variables.map((each) => each.name))
  const isUsable = (value: AnyNode) =>
    analysis.nodes.every((node) => {
      if (!contains(value, node.start)) return true
      if (node.type === 'Identifier') return !snippets.includes(node.name) && !isHidden(node.name)
      return !isSnippetBody(node, analysis)
    })
  /** A name may mean something else where the snippet is written. */
  const isHidden = (each: string) => analysis.listMentions(each).filter((node) => isDeclared(node, template)).length > 1
  const others = listProperties(link.call.arguments[1]).flatMap(({ name: key, value }) =>
    isUsable(value) ? `${JSON.stringify(key)}: (${code.text.slice(value.start, value.end)})` : [],
  )
  return `${formatFiller(receiver, link.helper)}({ ${others.join(', ')} })${path.map((key) => `?.[${JSON.stringify(key)}]`).join('')}`
}

/** The `name` of `const name = snippet(fn)`. */
export function findSnippetVariable(fn: AnyNode, { analysis }: Template): string | undefined {
  if (!isFunction(fn) || !isSnippetBody(fn, analysis)) return undefined
  const owner = analysis.getParent(analysis.getParent(fn))
  return owner.type === 'VariableDeclarator' && owner.id.type === 'Identifier' ? owner.id.name : undefined
}

function isCallee(node: AnyNode, { analysis }: Template): boolean {
  const parent = analysis.getParent(node)
  return parent.type === 'CallExpression' && parent.callee === node
}

function isDeclared(node: AnyNode, { analysis }: Template): boolean {
  const parent = analysis.getParent(node)
  if (isFunction(parent)) return parent.params.includes(node as never)
  return parent.type === 'VariableDeclarator' && parent.id === node
}
