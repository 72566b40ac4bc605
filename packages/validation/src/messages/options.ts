import { Option } from '../options/option.ts'

export interface TranslationRequest {
  readonly code: string
  /** The name of the rule, since a few codes belong to more than one. */
  readonly rule: string
  readonly locale: string
}

type Translate = (message: string, request: TranslationRequest) => string | undefined

/**
 * Receives a message whose tokens are not yet replaced. If it returns `undefined` or the same text, the catalogues are
 * used.
 */
export type Translator = Translate | { translate: Translate }

/** Messages by locale. Within a locale, a key is `Rule.code`, a code, or the English text. */
export type Catalogs = Readonly<Record<string, Readonly<Record<string, string>>>>

export interface MessageOptions {
  /** English, German, Spanish and French are built in. The default is `en`. */
  locale?: string | undefined
  translator?: Translator | undefined
  catalogs?: Catalogs | undefined
  /** Cuts longer messages to this many characters, the last three of them dots. */
  messageLength?: number | undefined
}

export const translatorOption = new Option<Translator>(
  'a function or an object with translate()',
  (value) => typeof value === 'function' || typeof (value as { translate?: unknown }).translate === 'function',
)
