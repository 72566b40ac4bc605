/** For a post whose start nothing reports, as when a script of the app sends it. */
const UNSEEN_MS = 10_000
/** A download or a 204 ends a navigation without any event, so it looks like a post that is still pending. */
const NAVIGATION_MS = 60_000

const LIBRARY_STARTS = ['turbo:submit-start', 'htmx:beforeRequest', 'htmx:before:request']
const LIBRARY_ENDS = ['turbo:submit-end', 'htmx:afterRequest', 'htmx:finally:request']

/** Follows one post of a form until it has ended, so that the form is not sent twice. Make it just before the post. */
export class Guard {
  readonly #listeners = new AbortController()
  readonly #form: HTMLFormElement
  #sender: 'library' | 'browser' | undefined
  #timer: number | undefined

  constructor(form: HTMLFormElement) {
    this.#form = form
    form.toggleAttribute('data-pending', true)
    this.#releaseAfter(UNSEEN_MS)

    this.#listen(window, LIBRARY_STARTS, ({ target, defaultPrevented }) => {
      if (target !== form || defaultPrevented) return
      this.#sender = 'library'
      clearTimeout(this.#timer)
    })
    this.#listen(form, LIBRARY_ENDS, ({ target }) => {
      // After `HX-Redirect`, the form is still there while the next page loads.
      if (target === form && this.#sender !== 'browser') this.#release()
    })
    // Older browsers have no `navigation`.
    this.#listen(window.navigation, ['navigate'], (event) => {
      const { destination, signal } = event as NavigateEvent
      if (destination.sameDocument) return
      this.#sender = 'browser'
      this.#releaseAfter(NAVIGATION_MS)
      this.#listen(signal, ['abort'], () => this.#release())
    })
    // The back button may bring the page back as it was.
    this.#listen(window, ['pagehide'], () => this.#release())
  }

  get isHolding(): boolean {
    return !this.#listeners.signal.aborted
  }

  /** Where the end of the post may go unreported, an edit is the sign that the visitor means to send another. */
  noteEdit(): void {
    if (this.#sender !== 'library') this.#release()
  }

  #release(): void {
    if (this.isHolding) this.#form.removeAttribute('data-pending')
    this.#listeners.abort()
  }

  #releaseAfter(delay: number): void {
    clearTimeout(this.#timer)
    this.#timer = setTimeout(() => this.#release(), delay)
  }

  #listen(target: EventTarget | undefined, types: string[], listener: (event: Event) => void): void {
    for (const type of types) target?.addEventListener(type, listener, { signal: this.#listeners.signal })
  }
}
