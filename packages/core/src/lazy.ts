/** Computes a value on first use, so that an app pays only for what it uses. */
export function lazy<T>(make: () => T): () => T {
  let value: T | undefined
  return () => (value ??= make())
}
