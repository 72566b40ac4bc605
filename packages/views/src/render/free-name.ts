import type { HelperEntry, RenderSettings } from './runtime.ts'
import type { Scope } from './scope.ts'
import { ignoresThis } from './this-binding.ts'

export const MISSING = Symbol('missing')
/** No data holds it. */
const NO_FUNCTION = () => {}

/** A name that a template uses without declaring it, with everything that is known about it before a render. */
export interface FreeName {
  readonly name: string
  /** Whether ejs itself defines the name, as it does `include`. */
  readonly isOwn: boolean
  readonly helper: HelperEntry | undefined
  /** Where a render keeps that helper once it has been called, or -1. */
  readonly slot: number
  /** Whether it is neither of those, so that a name which is not in the data most likely means a global. */
  readonly isUnreserved: boolean
  /** The function of this name in `defaultContext`, if it needs no `this`. A call of it needs no further check. */
  readonly sharedFunction: unknown
  /** Returns the name's value in the data, or `MISSING`. */
  readonly inData: (scope: Scope) => unknown
  readonly global: () => unknown
}

/**
 * Compiled code passes its own `inData` and `global` with the name written out, because V8 reads `values.title` and
 * `globalThis.Math` several times faster than `values[name]`.
 */
export function createFreeName(
  { dialect, helpers, defaultContext }: RenderSettings,
  name: string,
  inData = (scope: Scope): unknown => (scope.findHolder(name) ?? { [name]: MISSING })[name],
  global = (): unknown => Reflect.get(globalThis, name),
): FreeName {
  const isOwn = dialect.ownNames.has(name)
  const helper = helpers.get(name)
  const shared = Object.getOwnPropertyDescriptor(defaultContext ?? {}, name)?.value
  const sharedFunction = ignoresThis(shared) ? shared : NO_FUNCTION
  const slot = isOwn ? -1 : helpers.findSlot(name)
  return { name, isOwn, helper, slot, isUnreserved: !isOwn && helper === undefined, sharedFunction, inData, global }
}
