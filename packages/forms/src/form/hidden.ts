// `form.hidden()`: the fields with which a form takes part in a whole journey, and the notes about that journey.
import {
  escapeHtml,
  findFormLocale,
  findNobody,
  findRawRequest,
  formatFieldName,
  Markup,
  PRINT,
  type Printable,
  type Printer,
  toLocalUrl,
} from '@pagewright/core'
import { needsVisitorLocale } from '../fields/localize.ts'
import { formatFormName, pack } from '../read/own-fields.ts'
import { formatAttributes } from './attributes.ts'
import { writeDiscardButton } from './buttons.ts'
import type { FormState } from './state.ts'

/**
 * Markup with a second part that depends on the controls. Views writes that part when the page is whole. Another engine
 * writes it at once, with what is known so far.
 */
class TwoPartMarkup extends Markup implements Printable {
  readonly #writeRest: (isComplete: boolean) => string
  #whole: string | undefined

  constructor(html: string, writeRest: (isComplete: boolean) => string) {
    super(html)
    this.#writeRest = writeRest
  }

  [PRINT](printer: Printer): string {
    return this.#whole ?? super.toString() + printer.printLast(() => this.#writeRest(!printer.isStreamed()))
  }

  override toString(): string {
    this.#whole ??= super.toString() + this.#writeRest(false)
    return this.#whole
  }

  override valueOf(): string {
    return this.toString()
  }
}

const writeInput = (name: string, value: string | undefined) =>
  value === undefined ? '' : `<input ${formatAttributes({ type: 'hidden', name, value })}>`

/**
 * After Back, Chromium fills a form with what was typed into it, even if another user has logged in since. It knows a form
 * by the names of its first two controls, so this one has the user in its name. It is never sent.
 */
function writeUserMark({ drafts, request }: FormState): string {
  const raw = findRawRequest(request)
  // Asking for the user would keep a cached page from everyone who is logged in.
  const user = drafts && !(raw && findNobody(raw)) ? drafts.user : ''
  return user && `<input type="hidden" name="_user-${user.slice(0, 8)}" disabled>`
}

export function writeHidden(state: FormState): Markup {
  const action = writeInput('_action', state.name)
  if (!state.isInJourney) return new Markup(action)
  const fields =
    writeInput('_form', formatFormName(state)) +
    writeInput('_seen', state.findSeen()) +
    writeInput('_token', state.findToken())
  return new TwoPartMarkup(action + writeUserMark(state) + fields + writeDraftNote(state), (isComplete) => {
    const lost = isComplete ? writeLostIssues(state) : ''
    return writeControlsField(state, isComplete) + lost + (state.values.files?.printRest() ?? '')
  })
}

/** A form that refreshes needs the field `_controls`, even if it does not print `hidden()`. */
export function withControlsField(state: FormState, html: Markup): Markup {
  return new TwoPartMarkup(String(html), (isComplete) => (isComplete ? writeControlsField(state, true) : ''))
}

function writeControlsField({ page, plainRoot, request }: FormState, isComplete: boolean): string {
  // A form that is printed twice needs the field twice.
  if (page.hasControlsField && page.printCounts.hidden < 2) return ''
  page.hasControlsField = true
  const locale = needsVisitorLocale(plainRoot) ? findFormLocale(request) : undefined
  return writeInput('_controls', pack({ ...page.writer.log.describe(page.root, isComplete), locale }))
}

function writeDraftNote(state: FormState): string {
  if (!state.needsDraftNote) return ''
  const { restored, discard } = state.findWords()
  const url = toLocalUrl((state.request as { originalUrl?: string } | undefined)?.originalUrl ?? '/')
  return `<div class="notice" role="status">${escapeHtml(restored)} ${writeDiscardButton(state.page, discard, url)}</div>`
}

/** Saving again overrules a conflict, so the visitor must be told of one even by a template that has no place for it. */
function writeLostIssues({ page }: FormState): string {
  const texts = (page.messages?.listLost() ?? []).map(({ path, message }) =>
    path.length === 0 ? message : `${formatFieldName(path)}: ${message}`,
  )
  return texts.length === 0
    ? ''
    : `<div class="notice" role="alert">${page.writer.count(escapeHtml(texts.join(' ')))}</div>`
}
