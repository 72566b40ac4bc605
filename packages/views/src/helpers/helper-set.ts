// Ties built-in helpers to their types. CONTRIBUTING.md has the recipe for a new helper.
import type { Markup } from '@pagewright/core'
import type { Assets } from '../assets/assets.ts'
import type { Pending } from '../promises/pending.ts'
import type { MISSING } from '../render/free-name.ts'
import type { Frame, HelperEntry } from '../render/runtime.ts'
import type { Formatter } from './formatter.ts'

/** What one registration of views gives to its helpers. */
export interface HelperSetup {
  /** The Fastify instance. `createRenderer()` has none. */
  readonly app: object | undefined
  readonly assets: Assets
  readonly formatter: Formatter
  /** The locale for numbers and dates, or `undefined` for the formatter's default. */
  readonly findLocale: (frame: Frame) => string | undefined
}

/**
 * One helper for each member of `Types`, and no other. `Types` is what `pagewright check` and editors see in a template,
 * and the comments of its members are shown on hover.
 */
export type HelperSet<Types> = { readonly [Name in keyof Types]-?: Definition<Implementation<Types[Name]>> } & {
  /** Only a type, from which built-in.ts gathers `TemplateHelpers`. */
  readonly '~types'?: Types
}

/** `resolve` returns the value of the helper's name in one template. Only a helper that needs a plugin can be missing. */
export type Definition<Value> = Pick<HelperEntry, 'hasCommonName' | 'isOnlyCalled' | 'isPerRender'> &
  (
    | { readonly plugin?: undefined; readonly resolve: Resolve<Value> }
    | { readonly plugin: NonNullable<HelperEntry['plugin']>; readonly resolve: Resolve<Value | typeof MISSING> }
  )

type Resolve<Value> = (frame: Frame, setup: HelperSetup) => Value

type Implementation<Type> = Type extends (...args: infer Args) => infer Result
  ? (...args: Args) => '~markup' extends keyof Result ? HtmlResult : Result
  : Type

/** What a helper returns where its type says `HtmlString`. A plain string is refused, because `<%= %>` would escape it. */
export type HtmlResult = Markup | Pending<Markup> | '' | Unmarked

/** Cast a result to this if its type says `HtmlString`, but it is left unmarked on purpose. */
export type Unmarked = string & { readonly '~unmarked': true }

/** The types of helpers that are functions with their first argument filled in, such as the frame. */
export type WithoutFirst<T> = {
  [Name in keyof T]: T[Name] extends (first: never, ...rest: infer Rest) => infer Result
    ? (...rest: Rest) => Result
    : never
}
