/** Rejects if `work` takes longer than `ms`. The timer does not keep the process alive. */
export function withDeadline<T>(work: PromiseLike<T>, ms: number, what: string): Promise<T> {
  return new Promise((resolve, reject) => {
    setTimeout(() => reject(new Error(`${what} has not finished after ${ms / 1000} seconds.`)), ms).unref()
    work.then(resolve, reject)
  })
}
