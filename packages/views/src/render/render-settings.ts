import type { TextFormat } from '@pagewright/core'
import type { Dialect, EjsOptions } from '@pagewright/templates'
import type { Log } from '../promises/rejections.ts'
import type { Frame } from './frame.ts'

export type Escape = (value: unknown) => unknown
/** `getBefore` gives the end of what the template has written so far. An `x` stands for a value that could mislead. */
export type TextEscape = (value: unknown, getBefore: () => string) => unknown

/** The settings that a running template depends on. */
export interface RenderSettings {
  readonly helpers: { get(name: string): HelperEntry | undefined }
  readonly ejs: EjsOptions
  readonly dialect: Dialect
  /** The function that `<%= %>` applies to a value. */
  readonly escape: Escape
  /** The same for pages that are not HTML. */
  readonly escapers: Readonly<Record<TextFormat['escaping'], TextEscape>>
  readonly output: 'string' | 'bytes'
  readonly layout: string | false
  readonly fieldTemplate: string | undefined
  readonly defaultContext: object | undefined
  readonly strictVariables: boolean
  /** The logger for errors that happen outside a request. */
  readonly log: Log
}

export interface HelperEntry {
  /** True for a helper of the app, false for a built-in one. */
  readonly isCustom: boolean
  /** True if templates often have data of this name, as with `url`. See `Names.read`. */
  readonly hasCommonName?: boolean
  /** The plugin that the helper needs. Without it, `resolve` returns `MISSING`. */
  readonly plugin?: 'pages' | 'i18n'
  /** Returns the value that the helper's name has in this template. */
  resolve(frame: Frame): unknown
}

/** How deeply templates and view models may be nested. */
export const MAX_DEPTH = 500
