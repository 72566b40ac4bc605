import { findPromisesInData, type Markup } from '@pagewright/core'
import { HelperError, quote } from '../errors.ts'
import { checkArgument, checkData, type Pending } from '../promises/pending.ts'
import type { Frame } from '../render/frame.ts'
import { joinHtml } from '../render/output.ts'
import type { Render } from '../render/render.ts'
import { safe } from '../render/safe.ts'
import type { Html } from '../render/template.ts'

/** The helpers that build a page out of several templates. */
export const compositionHelpers = {
  layout({ render, template }: Frame, name: string | false, data?: object): void {
    const chosen = name === false ? undefined : render.finder.find('layout', name, template.file)
    render.layoutChoice = { template: chosen, data: checkData(data) }
    findPromisesInData(data, render)
  },

  start(frame: Frame, name: string): void {
    openSection(frame, 'start', name, (html) => html)
  },

  push(frame: Frame, name: string): void {
    openSection(frame, 'push', name, (html, before = '') => joinHtml([before, html]))
  },

  stop(frame: Frame): void {
    frame.stop()
  },

  /** A section that is missing or empty is falsy, so `if (section('aside'))` works. */
  section({ render }: Frame, name: string, fallback: unknown = ''): unknown {
    checkArgument('section', name)
    const html = name === 'content' ? String(render.content) : getSections(render).get(name)
    if (html === undefined) return fallback
    return html === '' ? '' : toMarkup(render, html)
  },

  include(frame: Frame, name: string, data?: object): unknown {
    return frame.include(name, data)
  },

  partial({ render, template, depth, isInFragment }: Frame, name: string, data?: object): unknown {
    const partial = render.finder.find('include', name, template.file)
    return toMarkup(render, render.run(partial, render.shared.with(data, render), depth + 1, isInFragment))
  },

  component(frame: Frame, name: string, data?: object): void {
    const { render, template, depth, isInFragment } = frame
    const component = render.finder.find('include', name, template.file)
    const scope = render.shared.with(data, render)
    const run = (body: string) => render.run(component, scope.withBody(body && safe(body)), depth + 1, isInFragment)
    frame.open('component', name, (body) => toMarkup(render, typeof body === 'string' ? run(body) : body.then(run)))
  },

  fragment(frame: Frame, name: string): void {
    checkName('fragment', name)
    const wasInside = frame.isInFragment
    frame.open('fragment', name, (html) => {
      frame.isInFragment = wasInside
      frame.render.addFragment(name, html)
      return html
    })
    if (name === frame.render.options.fragment) frame.isInFragment = true
  },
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

function toMarkup(render: Render, html: Html): Markup | Pending<Markup> {
  return typeof html === 'string' ? safe(html) : render.track(html.then(safe))
}

function checkName(helper: string, name: unknown): void {
  if (typeof checkArgument(helper, name) !== 'string')
    throw new HelperError(helper, `takes a name, but got ${quote(name)}.`)
}
