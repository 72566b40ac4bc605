// The types of slots, and of the parameters of snippets. prelude.ts has the types that this uses.
import type { AnyNode, CallExpression } from 'acorn'
import { isBuiltIn, type Project } from '../read/project.ts'
import { listGivenSlots, listSlotBlocks, mayHaveSlots, readSlots } from '../read/slots.ts'
import { isSnippetBody, listPassedValues, type PassedValue } from '../read/snippets.ts'
import { contains, isFunction, listProperties } from '../read/syntax.ts'
import type { Template } from '../read/templates.ts'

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
 * TypeScript types the parameters of a snippet that is written in a call's data, but not of one that is kept in a variable
 * first. If that variable is passed to one template, this returns the code of a value that has the type which it expects.
 */
export function formatExpectedSnippet(
  fn: AnyNode,
  template: Template,
  project: Project,
  formatFiller: (receiver: Template) => string,
): string | undefined {
  const { analysis, code } = template
  const name = findSnippetVariable(fn, template)
  if (name === undefined || !isBuiltIn('snippet', template, project)) return undefined
  const passed = listPassedValues(template).filter(({ node }) => node.type === 'Identifier' && node.name === name)
  const isCalled = analysis.listMentions(name).some((each) => isCallee(each, template) && !contains(fn, each.start))
  if (passed.length !== 1 || isCalled) return undefined
  const [{ link, path }] = passed as [PassedValue]
  const receiver = project.templates.get(link.file)
  if (!receiver?.declared) return undefined

  // The rest of the data decides the type parameters. A snippet in it would make the types circular.
  const snippets = analysis.nodes.flatMap((node) => findSnippetVariable(node, template) ?? [])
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
  return `${formatFiller(receiver)}({ ${others.join(', ')} })${path.map((key) => `?.[${JSON.stringify(key)}]`).join('')}`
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
