import { createRequire } from 'node:module'

/** Loads a library without making the rule that needs it asynchronous. */
export const require = createRequire(import.meta.url)

/** Computes a value on first use, so that an app loads data only for the rules that it uses. */
export function lazy<T>(make: () => T): () => T {
  let value: T | undefined
  return () => (value ??= make())
}
