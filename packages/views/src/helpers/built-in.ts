import { checkArgument } from '../promises/pending.ts'
import type { Frame } from '../render/frame.ts'
import { safe } from '../render/safe.ts'
import { type Attributes, formatAttributes } from './attrs.ts'
import { compositionHelpers } from './composition.ts'
import { escapeCss, escapeHtmlAttr, escapeHtmlValue, escapeJs, escapeUrl, safeUrl, scriptJson } from './escape.ts'
import type { Formatter } from './format.ts'
import { headHelpers } from './head.ts'
import type { BuiltInHelper } from './registry.ts'
import { formatCsvCell } from './text-formats.ts'

type Resolve = (frame: Frame) => unknown

/** The built-in helpers that need no other plugin. */
export function createBuiltInHelpers(
  formatter: Formatter,
  findLocale: (frame: Frame) => string | undefined,
): BuiltInHelper[] {
  const helpers = new Map<string, Resolve>()
  const html = (value: unknown) => safe(escapeHtmlValue(value))
  const stateless = {
    safe,
    e: html,
    escapeHtml: html,
    escapeHtmlAttr: (value: unknown) => safe(escapeHtmlAttr(value)),
    escapeJs,
    escapeCss,
    escapeUrl,
    safeUrl,
    json: (value: unknown, indent?: number) => safe(scriptJson(value, indent)),
    attrs: (attributes?: Attributes) => safe(formatAttributes(attributes)),
    csvCell: (value: unknown) => safe(formatCsvCell(value)),
  }

  for (const [name, helper] of Object.entries(stateless)) helpers.set(name, () => helper)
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
