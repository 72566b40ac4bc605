// The HTML around a deferred part. browser/place-part.ts reads it.
import { escapeHtml, isMarkup } from '@pagewright/core'
import placePart from '../browser/place-part.ts?script'
import type { Nonce } from '../render/render-options.ts'

const PLACEHOLDER = /<template id="(deferred-\d+)">/g
/** The first element of a part, after any that may stand between the rows of a table, such as placeholders. */
const FIRST_TAG = /<(?!(?:template|script|style|input)\b|span id="deferred-)([a-z]+)/i

/** A `<template>` is allowed anywhere, also in a table or a select. */
export function writePlaceholder(id: string, fallback: unknown): string {
  const text = fallback === undefined || fallback === null ? '' : String(fallback)
  const shown = isMarkup(fallback) || text === '' ? text : `<span id="${id}-fallback">${escapeHtml(text)}</span>`
  return `<template id="${id}"></template>${shown}<template id="${id}-end"></template>`
}

export function listPlaceholders(html: string): string[] {
  return Array.from(html.matchAll(PLACEHOLDER), ([, id]) => id as string)
}

/**
 * Without JavaScript the part stays where it arrives, and is visible there. Unlike a `<div>`, a `<section>` also holds a
 * part that has a `</div>` too few or too many.
 */
export function writePart(id: string, html: string, nonce: Exclude<Nonce, string>): string {
  const attribute = (value: string | undefined) => (value ? ` nonce="${escapeHtml(value)}"` : '')
  const hideFallback = `<noscript><style${attribute(nonce.style)}>#${id}-fallback{display:none}</style></noscript>`
  const script = `<script${attribute(nonce.script)}>{${placePart.trim()}}</script>`
  return `${hideFallback}<section data-part="${id}">${wrapTablePart(id, html)}</section>${script}`
}

/** Outside a table, the parser would drop the tags of rows and cells. */
function wrapTablePart(id: string, html: string): string {
  const marker = `data-content="${id}"`
  const tag = FIRST_TAG.exec(html)?.[1]?.toLowerCase() ?? ''
  if (tag === 'td' || tag === 'th') return `<table><tbody><tr ${marker}>${html}</tr></tbody></table>`
  if (tag === 'tr') return `<table><tbody ${marker}>${html}</tbody></table>`
  return ['thead', 'tbody', 'tfoot', 'caption', 'colgroup'].includes(tag) ? `<table ${marker}>${html}</table>` : html
}

/** Splits a page before `</body>`, where the parts go. */
export function splitPage(page: Buffer): [start: Buffer, end: string] {
  const at = page.lastIndexOf('</body>')
  const end = at === -1 ? '' : page.toString('utf8', at)
  return end === '' || end.search(PLACEHOLDER) !== -1 ? [page, ''] : [page.subarray(0, at), end]
}
