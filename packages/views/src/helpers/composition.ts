import { findPromisesInData, type HtmlString, type Markup } from '@pagewright/core'
import { HelperError, quote } from '../errors.ts'
import { checkArgument, checkData, type Pending } from '../promises/pending.ts'
import { type Html, joinHtml } from '../render/output.ts'
import type { Frame, Render } from '../render/runtime.ts'
import { safe } from '../render/safe.ts'
import type { HelperSet, HtmlResult, Unmarked } from './helper-set.ts'

/** The helpers that build a page out of several templates. */
export interface CompositionHelpers {
  /** Chooses the layout of this page, or with `false` none. */
  layout(name: string | false, data?: object): void
  /** Captures a section, up to `stop()`. */
  start(name: string): void
  /** Like `start()`, but adds to the section. */
  push(name: string): void
  /** Marks a part that can be sent alone, up to `stop()`. */
  fragment(name: string): void
  /** Ends the last `start()`, `push()`, `fragment()`, `component()` or `slot()`. */
  stop(): void
  /** What `start()` and `push()` have captured under this name. */
  section(name: string, fallback?: unknown): HtmlString
  /** Renders a template that also sees this one's data. Print it with `<%- %>`. */
  include(name: string, data?: object): HtmlString
  /** Renders a template that sees only `data`, and what every template has. */
  partial(name: string, data?: object): HtmlString
}

export const compositionHelpers: HelperSet<CompositionHelpers> = {
  layout: { resolve: (frame) => layout.bind(undefined, frame) },
  start: { resolve: (frame) => start.bind(undefined, frame) },
  push: { resolve: (frame) => push.bind(undefined, frame) },
  fragment: { resolve: (frame) => fragment.bind(undefined, frame) },
  stop: { resolve: (frame) => stop.bind(undefined, frame) },
  section: { resolve: (frame) => section.bind(undefined, frame) },
  include: { resolve: (frame) => include.bind(undefined, frame) },
  partial: { resolve: (frame) => partial.bind(undefined, frame) },
}

function layout({ render, template }: Frame, name: string | false, data?: object): void {
  const chosen = name === false ? undefined : render.finder.find('layout', name, template.file)
  render.layoutChoice = { template: chosen, data: checkData(data) }
  findPromisesInData(data, render)
}

function start(frame: Frame, name: string): void {
  openSection(frame, 'start', name, (html) => html)
}

function push(frame: Frame, name: string): void {
  openSection(frame, 'push', name, (html, before = '') => joinHtml([before, html]))
}

function stop(frame: Frame): void {
  frame.stop()
}

/** A section that is missing or empty is falsy, so `if (section('aside'))` works. */
function section({ render }: Frame, name: string, fallback: unknown = ''): HtmlResult {
  checkArgument('section', name)
  const html = name === 'content' ? String(render.content) : getSections(render).get(name)
  if (html === undefined) return fallback as Unmarked
  return html === '' ? '' : toMarkup(render, html)
}

function include(frame: Frame, name: string, data?: object): HtmlResult {
  // As in ejs, the result is a plain string.
  return frame.include(name, data) as Unmarked
}

function partial({ render, template, depth, isInFragment }: Frame, name: string, data?: object): HtmlResult {
  const partial = render.finder.find('include', name, template.file)
  return toMarkup(render, render.run(partial, render.shared.with(data, render), depth + 1, isInFragment))
}

function fragment(frame: Frame, name: string): void {
  checkName('fragment', name)
  const wasInside = frame.isInFragment
  frame.open('fragment', name, (html) => {
    frame.isInFragment = wasInside
    frame.render.addFragment(name, html)
    return html
  })
  if (name === frame.render.options.fragment) frame.isInFragment = true
}

function openSection(frame: Frame, helper: string, name: string, merge: (html: Html, before?: Html) => Html): void {
  checkName(helper, name)
  if (name === 'content') throw new HelperError(helper, 'cannot fill "content", which is the page itself.')
  frame.open(helper, name, (captured) => {
    const sections = getSections(frame.render)
    const html = merge(captured, sections.get(name))
    sections.set(name, html)
    if (typeof html === 'string') return
    // Replace the promise with its text, so that a layout can test the section and read its length.
    frame.render.track(html.then((text) => sections.get(name) === html && sections.set(name, text)))
  })
}

function getSections(render: Render): Map<string, Html> {
  return render.once(getSections, () => new Map())
}

export function toMarkup(render: Render, html: Html): Markup | Pending<Markup> {
  return typeof html === 'string' ? safe(html) : render.track(html.then(safe))
}

export function checkName(helper: string, name: unknown): void {
  if (typeof checkArgument(helper, name) !== 'string')
    throw new HelperError(helper, `takes a name, but got ${quote(name)}.`)
}
