// Posts by htmx and Turbo that meet a server error or no network.

/** The parts of their events' details that are read here. */
interface Detail {
  /** htmx 4. */
  readonly ctx?: { response?: Response; swap: string }
  /** htmx 2. */
  readonly xhr?: XMLHttpRequest
  readonly requestConfig?: { elt: Element }
  shouldSwap?: boolean
  /** Turbo. */
  readonly fetchResponse?: { response: Response }
}

const NO_ANSWER = ['htmx:sendError', 'htmx:timeout', 'htmx:error', 'turbo:fetch-request-error']
export const FAILURE_EVENTS = [...NO_ANSWER, 'htmx:beforeSwap', 'htmx:after:request', 'turbo:before-fetch-response']

/** The form that sent the request, itself or through a button. */
export function findSender({ target, detail }: CustomEvent<Detail>): HTMLFormElement | null {
  const source = detail.requestConfig?.elt ?? target
  return source instanceof Element && source.matches('form,button:not([hx-get])') ? source.closest('form') : null
}

/** Returns whether the request has failed, and if so keeps the library from showing the error page. */
export function holdBackFailure(event: CustomEvent<Detail>): boolean {
  const { type, detail } = event
  const { ctx, xhr, fetchResponse } = detail
  const response = ctx?.response ?? fetchResponse?.response
  // htmx reports other errors under one of these names too.
  if (NO_ANSWER.includes(type)) return type !== 'htmx:error' || (ctx !== undefined && !response)

  const headers = xhr?.getAllResponseHeaders() ?? String([...(response?.headers ?? [])])
  // An app that says where its error goes has a way of its own to show it.
  if (((xhr ?? response)?.status ?? 0) < 500 || /hx-re(target|direct)|turbo-stream/.test(headers)) return false
  if (ctx) ctx.swap = 'none ignoreTitle:true'
  else if (xhr) detail.shouldSwap = false
  else event.preventDefault()
  return true
}
