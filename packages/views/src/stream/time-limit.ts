/** The time that a part may take. It runs only while the part waits for its data or its template. */
export class TimeLimit {
  readonly #holdsProcess: boolean
  readonly #createError: () => Error
  #left: number
  #since = 0
  #timer: NodeJS.Timeout | undefined
  #reject: ((error: Error) => void) | undefined
  #isPaused = false

  constructor(milliseconds: number, holdsProcess: boolean, createError: () => Error) {
    this.#left = milliseconds
    this.#holdsProcess = holdsProcess
    this.#createError = createError
  }

  /** Settles as `promise` does, or rejects when the time is up. Call it for one promise at a time. */
  race<T>(promise: Promise<T>): Promise<T> {
    return new Promise<T>((resolve, reject) => {
      this.#reject = reject
      if (!this.#isPaused) this.#start()
      promise.then(resolve, reject)
    }).finally(() => {
      this.#stop()
      this.#reject = undefined
    })
  }

  pause(): void {
    this.#isPaused = true
    this.#stop()
  }

  resume(): void {
    this.#isPaused = false
    this.#start()
  }

  #start(): void {
    if (this.#reject === undefined || this.#timer !== undefined) return
    this.#since = performance.now()
    this.#timer = setTimeout(() => this.#reject?.(this.#createError()), Math.ceil(this.#left))
    if (!this.#holdsProcess) this.#timer.unref()
  }

  #stop(): void {
    if (this.#timer === undefined) return
    clearTimeout(this.#timer)
    this.#timer = undefined
    this.#left = Math.max(0, this.#left - (performance.now() - this.#since))
  }
}
