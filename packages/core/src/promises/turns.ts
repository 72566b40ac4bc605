/** Lets those who name the same thing go one after another, within one process. */
export class Turns {
  /** For each name, the end of its queue. */
  readonly #queues = new Map<string, Promise<unknown>>()

  /** Resolves to the function that ends the turn, or to `undefined` if the turn has not come after `maxWait` milliseconds. */
  async take(name: string, maxWait: number): Promise<(() => void) | undefined> {
    const before = this.#queues.get(name)
    let end!: () => void
    const own = new Promise<void>((resolve) => (end = resolve))
    const tail = before ? before.then(() => own) : own
    this.#queues.set(name, tail)
    void tail.then(() => this.#queues.get(name) === tail && this.#queues.delete(name))
    if (before === undefined) return end

    let timer: NodeJS.Timeout | undefined
    const isLate = await Promise.race([before, new Promise((resolve) => (timer = setTimeout(resolve, maxWait, true)))])
    clearTimeout(timer)
    return isLate === true ? void end() : end
  }
}
