/** Writes a value as `Intl` would, or returns `undefined` where it is not sure. */
export type Writer<Value> = (value: Value) => string | undefined

/**
 * Formats with `ask` at first, because learning a pattern costs as much as some hundred calls of `Intl`. After `uses`
 * calls it runs `learn` once, and then asks only for the values that the writer declines.
 */
export function learnAfter<Value>(
  uses: number,
  ask: (value: Value) => string,
  learn: () => Writer<Value> | undefined,
): (value: Value) => string {
  let left = uses
  let write: Writer<Value> | undefined
  return (value) => {
    if (write !== undefined) return write(value) ?? ask(value)
    if (left > 0 && --left === 0) write = learn()
    return ask(value)
  }
}

/** Whether `write` gives the same text as `ask` for each probe that it does not decline. */
export function agreesOn<Value>(
  probes: readonly Value[],
  write: Writer<Value>,
  ask: (value: Value) => string,
): boolean {
  return probes.every((probe) => {
    const text = write(probe)
    return text === undefined || text === ask(probe)
  })
}
