import type { IncomingMessage, ServerResponse } from 'node:http'

/** Time for the browser to follow a redirect, and for the watcher to report what the action wrote. */
const LINGER_MS = 300

const SAFE_METHODS = new Set(['GET', 'HEAD', 'OPTIONS'])

/** Tracks whether a form submission is in progress, from its first byte to the end of the page that it redirects to. */
export class Submissions {
  #count = 0
  readonly #redirectTargets = new Set<string>()
  readonly #waiting = new Set<() => void>()

  get isBusy(): boolean {
    return this.#count > 0
  }

  /** If the request is part of a submission, returns a function to call with the response's `Location` header. */
  track({ method = 'GET', url = '/' }: IncomingMessage, response: ServerResponse) {
    if (SAFE_METHODS.has(method) && !this.#redirectTargets.has(url)) return undefined
    this.#count++
    response.once('close', () => setTimeout(() => this.#finish(), LINGER_MS))
    return (location: string | undefined) => {
      const target = location && URL.parse(location, `http://localhost${url}`)
      if (target) this.#redirectTargets.add(target.pathname + target.search)
    }
  }

  /** Runs `task` now, or when the last submission has ended. A task that is queued twice runs once. */
  whenIdle(task: () => void): void {
    if (this.isBusy) this.#waiting.add(task)
    else task()
  }

  #finish(): void {
    if (--this.#count > 0) return
    this.#redirectTargets.clear()
    const tasks = [...this.#waiting]
    this.#waiting.clear()
    for (const task of tasks) task()
  }
}
