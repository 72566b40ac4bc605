// A page with forms may have to be rendered more than once, because only its template knows which copies of a form there
// are, and which messages have a place.
import { Readable } from 'node:stream'
import { andThen, type Body, findNotes, type MaybePromise } from '@pagewright/core'
import { CopyGoneError } from '../errors.ts'
import type { PageRequest } from '../load/page-code.ts'

type Render = () => MaybePromise<Body>

/** A record may tell the template of further copies. */
const MAX_ROUNDS = 5
/** The notes of a shorter page are not worth the time that dropping them takes. */
const LONG_PAGE = 50_000

export function renderWithForms(current: PageRequest, render: Render): MaybePromise<Body> {
  const { failedForm, request } = current
  const html = renderWithRecords(current, render, 1)
  if (request.method !== 'POST' && failedForm === undefined) return html
  return andThen(html, (first) => {
    if (failedForm?.state.key && !failedForm.state.isOpen && !(first instanceof Readable)) throw new CopyGoneError()
    if (!failedForm?.state.reviseMessages()) return release(current, first)
    discardRender(current)
    return andThen(render(), (second) => release(current, second))
  })
}

/** A copy whose record is on its way shows blanks, so that render counts for nothing, even if it fails. */
function renderWithRecords(current: PageRequest, render: Render, round: number): MaybePromise<Body> {
  const all = listForms(current).flatMap(({ state }) => state.records ?? [])
  if (all.length === 0) return render()

  function finish(getResult: () => Body): MaybePromise<Body> {
    for (const records of all) records.canWait = false
    const pending = all.flatMap((records) => records.takePending())
    if (pending.length === 0) return getResult()
    discardRender(current)
    return Promise.all(pending).then(() => renderWithRecords(current, render, round + 1))
  }
  const succeed = (html: Body) => finish(() => html)
  const fail = (error: unknown) =>
    finish(() => {
      throw error
    })

  for (const records of all) records.canWait = round < MAX_ROUNDS
  let html: MaybePromise<Body>
  try {
    html = render()
  } catch (error) {
    return fail(error)
  }
  return html instanceof Promise ? html.then(succeed, fail) : succeed(html)
}

/** A form lives as long as its request, so it drops its notes on each control once the page is whole. A stream is not yet. */
function release(current: PageRequest, page: Body): Body {
  if ((typeof page === 'string' || page instanceof Uint8Array) && page.length > LONG_PAGE) forgetForms(current)
  return page
}

/** Gives back what a render has used up: flash messages, and the values of inputs that share a name. */
export function discardRender(current: PageRequest): void {
  forgetForms(current)
  findNotes(current.request.raw)?.onRenderDiscarded?.()
}

function forgetForms(current: PageRequest): void {
  for (const form of listForms(current)) form.forgetRender()
}

const listForms = ({ forms }: PageRequest) => Object.values(forms?.forms ?? {})
