/**
 * The key under which `definePage()`, `action()`, `json()` and `sse()` say what they have made. It is a registered symbol,
 * because a code-behind may have loaded another copy of this package.
 */
export const MADE = Symbol.for('pagewright.made')

/** Returns one part of what a value has under that key. */
export function findMark<T>(value: unknown, name: 'page' | 'action' | 'json' | 'events'): T | undefined {
  return (value as { [MADE]?: Record<string, T> } | null | undefined)?.[MADE]?.[name]
}
