import type { HelperEntry, RenderSettings } from './render-settings.ts'
import type { Scope } from './scope.ts'

export const MISSING = Symbol('missing')

/** A name that a template uses without declaring it, with everything that is known about it before a render. */
export interface FreeName {
  readonly name: string
  /** Whether ejs itself defines the name, as it does `include`. */
  readonly isOwn: boolean
  readonly helper: HelperEntry | undefined
  /** Returns the name's value in the data, or `MISSING`. */
  readonly inData: (scope: Scope) => unknown
  readonly global: () => unknown
}

/**
 * Compiled code passes its own `inData` and `global` with the name written out, because V8 reads `values.title` and
 * `globalThis.Math` several times faster than `values[name]`.
 */
export function createFreeName(
  { dialect, helpers }: RenderSettings,
  name: string,
  inData = (scope: Scope): unknown => (scope.findHolder(name) ?? { [name]: MISSING })[name],
  global = (): unknown => Reflect.get(globalThis, name),
): FreeName {
  return { name, isOwn: dialect.ownNames.has(name), helper: helpers.get(name), inData, global }
}
