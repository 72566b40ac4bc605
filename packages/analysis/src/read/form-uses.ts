// Follows the forms of a page through its partials, includes and layouts.
import type { AnyNode } from 'acorn'
import type { Branch } from './branches.ts'
import { type FormCall, type FormNames, type FormReference, findForm, findFormCall, PAGE_FORM_NAMES } from './forms.ts'
import type { HtmlTag } from './html.ts'
import type { Project } from './project.ts'
import { listKeys, listProperties, readName } from './syntax.ts'
import { inheritsData, type Link, listDefaultLayouts, TEMPLATE_HELPERS, type Template } from './templates.ts'
import { findValue } from './variables.ts'

export interface FormUse extends FormCall {
  readonly template: Template
  /** Where the page's own code makes this call, or calls the template that does. A default layout's call has none. */
  readonly position: number | undefined
  readonly element: FormElement | undefined
}

/** A `<form>`. One in a template that is called twice is two of these. */
export interface FormElement {
  /** Those of the calling templates too, outermost first. */
  readonly branches: readonly Branch[]
}

/** How a template is reached from the page. */
interface Route {
  readonly names: FormNames
  readonly callers: readonly Template[]
  readonly branches: readonly Branch[]
  readonly position?: number | undefined
  readonly element?: FormElement | undefined
}

export class FormUses {
  readonly all: FormUse[] = []
  /** Every template that was looked into. */
  readonly templates = new Set<Template>()
  readonly #page: Template
  readonly #project: Project
  /** The forms that go where they cannot be followed, as into a function. */
  readonly #lost: (FormReference | 'forms')[] = []

  constructor(page: Template, project: Project) {
    this.#page = page
    this.#project = project
    const route = { names: PAGE_FORM_NAMES, callers: [], branches: [] }
    this.#visit(page, route)
    for (const file of listDefaultLayouts(page)) this.#visit(project.templates.get(file), route)
  }

  /** Whether `all` has every call of this action's form. */
  isComplete(action: string): boolean {
    return !this.#lost.some((form) => form === 'forms' || form.action === action)
  }

  #visit(template: Template | undefined, route: Route): void {
    const { names, callers } = route
    if (names.size === 0 || (template && callers.includes(template))) return
    // It does not compile, or is for another engine.
    if (template === undefined) return void this.#lost.push(...names.values())
    this.templates.add(template)

    const { analysis, links } = template
    const elements = new Map<HtmlTag, FormElement>()
    const listBranches = (position: number) => [...route.branches, ...template.branches.find(position)]
    const locate = ({ start }: AnyNode) => {
      const tag = findFormTag(template, start)
      if (tag && !elements.has(tag)) elements.set(tag, { branches: listBranches(tag.position) })
      const position = template === this.#page ? start : route.position
      return { position, element: tag ? elements.get(tag) : route.element }
    }

    for (const node of analysis.nodes) {
      const call = findFormCall(node, template, names)
      if (call) this.all.push({ ...call, template, ...locate(node) })
      const form = findForm(node, analysis, names)
      if (form && !canFollow(node, template)) this.#lost.push(form)

      const link = links.find((each) => each.call === node)
      if (link === undefined) continue
      this.#visit(this.#project.templates.get(link.file), {
        names: listPassedForms(link, template, names),
        callers: [...callers, template],
        branches: listBranches(node.start),
        ...locate(node),
      })
    }
    if (mayPassAllData(template, names)) this.#lost.push(...names.values())
  }
}

/** The start tag of the `<form>` around a position of the script. */
function findFormTag({ code, html }: Template, position: number): HtmlTag | undefined {
  const offset = code.findOrigin(position)?.offset ?? 0
  const tag = html?.tags.findLast((each) => each.name === 'form' && each.offset < offset)
  return tag?.isEnd ? undefined : tag
}

/** Whether this mention of a form reads a member of it, names it, or hands it to a known template. */
function canFollow(node: AnyNode, { analysis, links }: Template): boolean {
  const parent = analysis.getParent(node)
  if (parent.type === 'MemberExpression') return readName(parent) !== undefined
  if (parent.type === 'VariableDeclarator')
    return parent.id.type === 'Identifier' && findValue(parent.id, analysis) === node
  const data = analysis.getParent(parent)
  return (
    parent.type === 'Property' && listKeys(data) !== undefined && links.some(({ call }) => call.arguments[1] === data)
  )
}

function listPassedForms({ helper, call }: Link, { analysis }: Template, names: FormNames): FormNames {
  const passed = new Map(inheritsData(helper) ? names : [])
  for (const { name, value } of listProperties(call.arguments[1])) {
    const form = findForm(value, analysis, names)
    if (form) passed.set(name, form)
    else passed.delete(name)
  }
  return passed
}

/** Whether the template reads its forms from `locals`, hands `locals` on, or includes a template that is not known. */
function mayPassAllData({ analysis, dialect, links }: Template, names: FormNames): boolean {
  const usesLocals = analysis.findUses(dialect.localsName).some((node) => {
    const parent = analysis.getParent(node)
    const name = parent.type === 'MemberExpression' ? readName(parent) : undefined
    return name === undefined || names.has(name)
  })
  const includes = analysis.findCalls(...TEMPLATE_HELPERS.filter(inheritsData))
  return usesLocals || includes.some(({ call }) => !links.some((link) => link.call === call))
}
