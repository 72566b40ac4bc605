import type { Role, Source } from '@pagewright/templates'
import type { Frame } from './frame.ts'

/** A compiled template, of any engine. */
export interface Template extends Source {
  readonly run: (frame: Frame) => unknown
  /** Whether it was compiled for a `ByteOutput`. It can still print to a string. */
  readonly writesBytes?: boolean
  /** The name that the template is certain to pass to `layout()`. */
  readonly layout?: string | false | undefined
}

/** How a render gets the template for a name. `from` is the file of the template that uses the name. */
export interface TemplateFinder {
  find(role: Role, name: string, from?: string): Template
  /** Returns a template only if the name is cached, in which case this finder will always resolve it the same way. */
  findCached(role: Role, name: string, from: string | undefined): Template | undefined
}

/** Rendered text. It is a promise only when something in it had to wait. */
export type Html = string | Promise<string>
