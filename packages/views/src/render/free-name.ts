import type { HelperEntry } from '../helpers/registry.ts'
import type { Settings } from '../settings.ts'

/** A name that a template uses without declaring it, and all that is known of it before a render. */
export interface FreeName {
  readonly name: string
  /** Whether ejs itself gives it to a template. */
  readonly isOwn: boolean
  readonly helper: HelperEntry | undefined
  /** Reads the global. Compiled code brings its own, as `globalThis.Math` is far quicker than `globalThis[name]`. */
  readonly global: () => unknown
}

export function freeNameOf(
  { dialect, helpers }: Settings,
  name: string,
  global = () => Reflect.get(globalThis, name) as unknown,
): FreeName {
  return { name, isOwn: dialect.ownNames.has(name), helper: helpers.get(name), global }
}
