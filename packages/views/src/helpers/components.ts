import { type HtmlString, isPlainObject, type Markup } from '@pagewright/core'
import { BlockError, HelperError, quote } from '../errors.ts'
import { checkArgument } from '../promises/pending.ts'
import { formatBlock } from '../render/blocks.ts'
import { type Html, joinHtml } from '../render/output.ts'
import type { Frame } from '../render/runtime.ts'
import { safe } from '../render/safe.ts'
import { checkName, toMarkup } from './composition.ts'
import type { HelperSet } from './helper-set.ts'

/** The helpers that hand markup to another template. */
export interface ComponentHelpers {
  /** Renders a template around what follows, up to `stop()`. It gets that as `body`. */
  component(name: string, data?: object): void
  /** Gives what follows, up to `stop()`, to the enclosing `component()`. It gets that as `slots[name]`. */
  slot(name: string): void
  /** Makes a function that returns the markup of `render`, wherever it is called. If `render` is async, print or await the result. */
  // biome-ignore lint/suspicious/noExplicitAny: a template cannot annotate a parameter, so one that nothing types must be usable
  snippet<Args extends any[]>(render: (...args: Args) => unknown): (...args: Args) => HtmlString
}

export const componentHelpers: HelperSet<ComponentHelpers> = {
  component: { resolve: (frame) => component.bind(undefined, frame) },
  slot: { isOnlyCalled: true, resolve: (frame) => slot.bind(undefined, frame) },
  snippet: { isOnlyCalled: true, resolve: (frame) => snippet.bind(undefined, frame) as never },
}

const SNIPPET = Symbol('snippet')

interface Snippet {
  readonly [SNIPPET]: { readonly template: Frame['template']; readonly render: unknown }
}

export function isSnippet(value: unknown): value is Snippet {
  return typeof value === 'function' && SNIPPET in value
}

/** The code of a snippet may refer to its markup by a number, which differs only within one template. */
export function identifySnippet({ [SNIPPET]: { template, render } }: Snippet): string {
  return `${template.file ?? template.text} ${render}`
}

function component(frame: Frame, name: string, data?: object): void {
  const { render, template, depth, isInFragment } = frame
  const component = render.finder.find('include', name, template.file)
  const scope = render.shared.with(data, render)
  const run = (body: string, outer = scope) =>
    render.run(component, outer.withBody(body && safe(body)), depth + 1, isInFragment)

  const block = frame.open('component', name, (body) => {
    if (block.slots === undefined) return toMarkup(render, typeof body === 'string' ? run(body) : body.then(run))
    const names = [...block.slots.keys()]
    const forwarded = readForwarded(data)
    const parts = [body, ...block.slots.values()]
    const runWithSlots = ([text = '', ...texts]: string[]) =>
      run(text, scope.with({ slots: createSlots(forwarded, names, texts) }, render))
    return toMarkup(render, parts.every(isText) ? runWithSlots(parts) : Promise.all(parts).then(runWithSlots))
  })
}

function createSlots(forwarded: object | undefined, names: string[], texts: string[]): Record<string, Markup> {
  const slots: Record<string, Markup> = Object.assign(Object.create(null), forwarded)
  for (const [index, name] of names.entries()) {
    // A blank slot counts as none, so `if (slots.footer)` also holds for one that was only passed on.
    if (/[^ \t\r\n]/.test(texts[index] ?? '')) slots[name] = safe(texts[index])
    else delete slots[name]
  }
  return slots
}

const isText = (html: Html): html is string => typeof html === 'string'

/** `component(name, { slots })` passes on the slots of the calling component. */
function readForwarded(data: { slots?: unknown } | undefined): object | undefined {
  if (data?.slots === undefined || isPlainObject(data.slots)) return data?.slots
  throw new HelperError('component', 'has both a slot() and other data named "slots". Rename the data.')
}

function slot(frame: Frame, name: string): void {
  checkName('slot', name)
  const owner = frame.blocks?.findLast(({ helper }) => helper !== 'fragment')
  if (owner?.helper !== 'component') {
    const place = owner ? `is inside ${formatBlock(owner)}` : 'has no component() around it in this template or snippet'
    throw new BlockError(
      `slot(${quote(name)}) ${place}. Put it directly between component() and its stop(). See docs/reference/views.md#slots.`,
    )
  }
  frame.open('slot', name, (html) => {
    owner.slots ??= new Map()
    owner.slots.set(name, joinHtml([owner.slots.get(name) ?? '', html]))
  })
}

function snippet(frame: Frame, render: unknown): unknown {
  if (typeof checkArgument('snippet', render) !== 'function')
    throw new HelperError('snippet', `takes a function, but got ${quote(render)}.`)
  const { snippets, template } = frame
  const call = (...args: unknown[]) => snippets.call(render as () => unknown, args)
  return Object.assign(call, { [SNIPPET]: { template, render } })
}
