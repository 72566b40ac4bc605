import { assetHelpers } from './assets.ts'
import { attributeHelpers } from './attrs.ts'
import { cachedHelpers } from './cached.ts'
import { componentHelpers } from './components.ts'
import { compositionHelpers } from './composition.ts'
import { csvHelpers } from './csv.ts'
import { deferHelpers } from './defer.ts'
import { escapeHelpers } from './escape.ts'
import { formatHelpers } from './format.ts'
import { headHelpers } from './head.ts'
import type { Definition, HelperSetup } from './helper-set.ts'
import { linkHelpers } from './links.ts'
import { localeHelpers } from './locale.ts'
import { pagingHelpers } from './paginate.ts'
import type { BuiltInHelper } from './registry.ts'
import { requestHelpers } from './request.ts'
import { queryHelpers } from './with-query.ts'

/** Both the helpers that a template can call and their types come from this list. */
const HELPER_SETS = [
  assetHelpers,
  attributeHelpers,
  cachedHelpers,
  componentHelpers,
  compositionHelpers,
  csvHelpers,
  deferHelpers,
  escapeHelpers,
  formatHelpers,
  headHelpers,
  linkHelpers,
  localeHelpers,
  pagingHelpers,
  queryHelpers,
  requestHelpers,
] as const

/** The types of all the sets in one. An entry that is no `HelperSet` gives `never`, which an interface cannot extend. */
export type TypesOf<Sets> = Sets extends readonly [infer First, ...infer Others]
  ? ('~types' extends keyof First ? NonNullable<First['~types']> : never) & TypesOf<Others>
  : unknown

/** The types of the built-in helpers inside a template. Their comments are what an editor shows. */
export interface TemplateHelpers extends TypesOf<typeof HELPER_SETS> {}

export function createBuiltInHelpers(setup: HelperSetup): BuiltInHelper[] {
  const definitions = HELPER_SETS.flatMap((set) => Object.entries(set) as [string, Definition<unknown>][])
  return definitions.map(([name, { resolve, ...traits }]) => ({
    name,
    ...traits,
    resolve: (frame) => resolve(frame, setup),
  }))
}
