import type { HelperEntry, RenderSettings } from './render-settings.ts'
import type { Scope } from './scope.ts'

export const MISSING = Symbol('missing')

/** A name that a template uses without declaring it, and all that is known of it before a render. */
export interface FreeName {
  readonly name: string
  /** Whether ejs itself gives it to a template. */
  readonly isOwn: boolean
  readonly helper: HelperEntry | undefined
  /** Its value in the data, or `MISSING`. */
  readonly inData: (scope: Scope) => unknown
  readonly global: () => unknown
}

/**
 * Compiled code brings its own `inData` and `global`, with the name written out: V8 reads `values.title` and
 * `globalThis.Math` several times faster than it reads `values[name]`.
 */
export function createFreeName(
  { dialect, helpers }: RenderSettings,
  name: string,
  inData = (scope: Scope): unknown => (scope.findHolder(name) ?? { [name]: MISSING })[name],
  global = (): unknown => Reflect.get(globalThis, name),
): FreeName {
  return { name, isOwn: dialect.ownNames.has(name), helper: helpers.get(name), inData, global }
}
