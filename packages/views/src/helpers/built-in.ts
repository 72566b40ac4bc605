import { checkArgument } from '../promises/pending.ts'
import type { Frame } from '../render/frame.ts'
import { safe, safeHtml } from '../render/safe.ts'
import { type Attributes, checkXmlNames, formatAttributes } from './attrs.ts'
import { compositionHelpers } from './composition.ts'
import { escapeCss, escapeHtmlAttr, escapeHtmlValue, escapeJs, escapeUrl, safeUrl, scriptJson } from './escape.ts'
import type { Formatter } from './format.ts'
import { headHelpers } from './head.ts'
import type { BuiltInHelper } from './registry.ts'
import { formatCsvCell } from './text-formats.ts'

type Resolve = (frame: Frame) => unknown

// These have a version for each media type in which their result means what it says. In any other it is text.
const json = (value: unknown, indent?: number) => safeHtml(scriptJson(value, indent))
const jsonAsCode = (value: unknown, indent?: number) => safe(scriptJson(value, indent))
const csvCell = (value: unknown) => safe(formatCsvCell(value))
const attrs = (attributes?: Attributes) => safeHtml(formatAttributes(attributes))

function xmlAttrs(depth: number, attributes?: Attributes) {
  // An include may be HTML that a feed escapes as a whole, with names such as `@click`.
  if (depth === 0) checkXmlNames(attributes)
  return safeHtml(formatAttributes(attributes, true))
}

/** The built-in helpers that need no other plugin. */
export function createBuiltInHelpers(
  formatter: Formatter,
  findLocale: (frame: Frame) => string | undefined,
): BuiltInHelper[] {
  const helpers = new Map<string, Resolve>()
  const html = (value: unknown) => safeHtml(escapeHtmlValue(value))
  const stateless = {
    safe,
    e: html,
    escapeHtml: html,
    escapeHtmlAttr: (value: unknown) => safeHtml(escapeHtmlAttr(value)),
    escapeJs,
    escapeCss,
    escapeUrl,
    safeUrl,
  }

  for (const [name, helper] of Object.entries(stateless)) helpers.set(name, () => helper)
  helpers.set('json', ({ render }) => (render.escaping === 'json' || render.escaping === 'js' ? jsonAsCode : json))
  helpers.set('csvCell', ({ render }) =>
    render.escaping === 'html' || render.escaping === 'csv' ? csvCell : formatCsvCell,
  )
  helpers.set('attrs', ({ render, depth }) => (render.escaping === 'xml' ? xmlAttrs.bind(undefined, depth) : attrs))
  for (const [name, helper] of Object.entries(compositionHelpers)) {
    helpers.set(name, (frame) => (helper as Resolve).bind(undefined, frame))
  }
  for (const [name, helper] of Object.entries<(frame: Frame, first: never, second: never) => unknown>(headHelpers)) {
    helpers.set(
      name,
      (frame) => (first: never, second: never) =>
        helper(frame, checkArgument(name, first), checkArgument(name, second)),
    )
  }
  for (const name of ['number', 'currency', 'date'] as const) {
    const format: (locale: string | undefined, value: never) => string = formatter[name]
    helpers.set(name, (frame) => format.bind(formatter, findLocale(frame)))
  }
  helpers.set('request', (frame) => frame.render.http?.request ?? null)
  return [...helpers].map(([name, resolve]) => ({ name, resolve }))
}
