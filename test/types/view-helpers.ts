// A built-in helper and its type cannot disagree. Each `@ts-expect-error` is a mistake that the compiler has to refuse.
import type { HtmlString } from '../../packages/views/dist/_core/index.js'
import type { TypesOf } from '../../packages/views/dist/helpers/built-in.js'
import type { HelperSet } from '../../packages/views/dist/helpers/helper-set.js'
import { MISSING } from '../../packages/views/dist/render/free-name.js'
import { safeHtml } from '../../packages/views/dist/render/safe.js'

interface Types {
  repeat(text: string, count?: number): string
  rule(): HtmlString
}
const repeat = { resolve: () => (text: string, count?: number) => text.repeat(count ?? 2) }
const rule = { resolve: () => () => safeHtml('<hr>') }

export const matching: HelperSet<Types> = { repeat, rule }

// @ts-expect-error: `rule` has a type and no helper
export const withoutHelper: HelperSet<Types> = { repeat }

// @ts-expect-error: `line` has a helper and no type
export const withoutType: HelperSet<Types> = { repeat, rule, line: rule }

// @ts-expect-error: the type says that `text` is a string
export const otherParameter: HelperSet<Types> = { rule, repeat: { resolve: () => (text: number) => `${text}` } }

const needsCount = { resolve: () => (text: string, count: number) => text.repeat(count) }
// @ts-expect-error: the type says that `count` may be left out
export const requiredParameter: HelperSet<Types> = { rule, repeat: needsCount }

// @ts-expect-error: the type says that the result is a string
export const otherResult: HelperSet<Types> = { rule, repeat: { resolve: () => (text) => text.length } }

// @ts-expect-error: the type says HTML, but `<%= %>` would escape a plain string
export const unmarkedHtml: HelperSet<Types> = { repeat, rule: { resolve: () => () => '<hr>' } }

// @ts-expect-error: the type says text, but `<%= %>` would not escape markup
export const markedText: HelperSet<Types> = { rule, repeat: { resolve: () => (text) => safeHtml(text) } }

export const withPlugin: HelperSet<Types> = { repeat, rule: { plugin: 'i18n', resolve: () => MISSING } }

// @ts-expect-error: only a helper that names its plugin can be missing
export const withoutPlugin: HelperSet<Types> = { repeat, rule: { resolve: () => MISSING } }

export interface Listed extends TypesOf<[typeof matching]> {}
export const repeated: string = (null as unknown as Listed).repeat('a')

// @ts-expect-error: the list in built-in.ts takes no set that lacks types
export interface ListedWithoutTypes extends TypesOf<[typeof matching, { line: typeof rule }]> {}
