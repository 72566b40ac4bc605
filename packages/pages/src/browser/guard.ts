/** For a post whose start nothing reports, as when a script of the app sends it. */
const UNSEEN_MS = 10_000
/** A download or a 204 ends a navigation without any event, so it looks like a post that is still pending. */
const NAVIGATION_MS = 60_000

const LIBRARY_STARTS = ['turbo:submit-start', 'htmx:beforeRequest', 'htmx:before:request']
const LIBRARY_ENDS = ['turbo:submit-end', 'htmx:afterRequest', 'htmx:finally:request']

export interface Guard {
  isHolding(): boolean
  /** Where the end of the post may go unreported, an edit is the sign that the visitor means to send another. */
  noteEdit(): void
}

/** Follows one post of a form until it has ended, so that the form is not sent twice. Call it just before the post. */
export function guardPost(form: HTMLFormElement): Guard {
  const listeners = new AbortController()
  const isHolding = () => !listeners.signal.aborted
  let sender: 'library' | 'browser' | undefined
  let timer: number | undefined

  function release(): void {
    if (isHolding()) form.removeAttribute('data-pending')
    listeners.abort()
  }
  function releaseAfter(delay: number): void {
    clearTimeout(timer)
    timer = setTimeout(release, delay)
  }
  function listen(target: EventTarget | undefined, types: string[], listener: (event: Event) => void): void {
    for (const type of types) target?.addEventListener(type, listener, { signal: listeners.signal })
  }

  form.setAttribute('data-pending', '')
  releaseAfter(UNSEEN_MS)
  listen(window, LIBRARY_STARTS, ({ target, defaultPrevented }) => {
    if (target !== form || defaultPrevented) return
    sender = 'library'
    clearTimeout(timer)
  })
  listen(form, LIBRARY_ENDS, ({ target }) => {
    // After `HX-Redirect`, the form is still there while the next page loads.
    if (target === form && sender !== 'browser') release()
  })
  // Older browsers have no `navigation`.
  listen(window.navigation, ['navigate'], (event) => {
    const { destination, signal } = event as NavigateEvent
    if (destination.sameDocument) return
    sender = 'browser'
    releaseAfter(NAVIGATION_MS)
    listen(signal, ['abort'], release)
  })
  // The back button may bring the page back as it was.
  listen(window, ['pagehide'], release)

  return { isHolding, noteEdit: () => sender === 'library' || release() }
}
