import type { Branch, Choice } from '../../read/branches.ts'
import type { HtmlTag } from '../../read/html.ts'
import type { Link, Template } from '../../read/templates.ts'
import { IMPLIED } from './element-kinds.ts'

/** A start or end tag, in one of the places in which its template is included. */
export interface Step {
  readonly tag: HtmlTag
  readonly template: Template
  /** The include of the outermost template that leads here. */
  readonly via: Link | undefined
  /** The width of the white space at the start of its line. */
  readonly indent: number
  readonly startsLine: boolean
}

export interface Fork {
  readonly choice: Choice
  readonly flows: Map<Branch, Flow>
}

/** The tags of a template, in the order in which they can be printed. */
export type Flow = (Step | Fork)[]

/** `expand` returns the flow of an include whose tags count as part of this template. */
export function createFlow(template: Template, via: Link | undefined, expand: (link: Link) => Flow): Flow {
  const printedByCode = findPrintedElements(template)
  const tags = template.html?.tags.filter(({ name }) => name !== '' && !IMPLIED.has(name) && !printedByCode.has(name))
  const events = [
    ...(tags ?? []).map((tag) => ({ position: tag.position, items: [createStep(tag, template, via)] })),
    ...template.links.map((link) => ({ position: link.call.start, items: expand(link) })),
  ]

  const flow: Flow = []
  for (const { position, items } of events.sort((a, b) => a.position - b.position)) {
    if (items.length > 0)
      template.branches
        .find(position)
        .reduce(enterBranch, flow)
        .push(...items)
  }
  return flow
}

function enterBranch(flow: Flow, branch: Branch): Flow {
  const last = flow.at(-1)
  const fork =
    last && 'choice' in last && last.choice === branch.choice ? last : { choice: branch.choice, flows: new Map() }
  if (fork !== last) flow.push(fork)
  if (!fork.flows.has(branch)) fork.flows.set(branch, [])
  return fork.flows.get(branch)
}

function createStep(tag: HtmlTag, template: Template, via: Link | undefined): Step {
  const lineStart = template.text.lastIndexOf('\n', tag.offset) + 1
  const indent = template.text.slice(lineStart, tag.offset + 1).search(/\S/)
  return { tag, template, via, indent, startsLine: lineStart + indent === tag.offset }
}

/** The names of elements whose tags cannot be followed: those in strings of the code, and the `tr` of `<tr<%= … %>>`. */
function findPrintedElements({ code, text, html }: Template): Set<string> {
  const inStrings = Array.from(code.text.matchAll(/(?<=['"`>]\s*<\/?)[a-z][\w-]*/gi), ([name]) => name)
  const unnamed = html?.tags.filter(({ name }) => name === '') ?? []
  const starts = unnamed.flatMap(({ offset }) => /[\w-]+/.exec(text.slice(offset, offset + 40))?.[0] ?? [])
  return new Set([...inStrings, ...starts].map((name) => name.toLowerCase()))
}
