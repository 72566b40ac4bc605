import type { Source } from '../location.ts'
import type { Frame } from './frame.ts'

/** A compiled template, of any engine. */
export interface Template extends Source {
  readonly run: (frame: Frame) => unknown
}

/** Rendered text. It is a promise only when something in it had to wait. */
export type Html = string | Promise<string>
