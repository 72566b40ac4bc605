/** Computes a value on first use, so that an app pays only for what it uses. */
export function lazy<T>(make: () => T): () => T {
  let value: T | undefined
  return () => (value ??= make())
}

/** Remembers the latest result, for a function that is often called with the same text several times in a row. */
export function rememberLast<T>(create: (text: string) => T): (text: string) => T {
  let last: readonly [text: string, result: T] | undefined
  return (text) => {
    if (last?.[0] !== text) last = [text, create(text)]
    return last[1]
  }
}
