// A template's code runs either for the template itself or for one call of a snippet, and several such calls may wait at
// once. Each has an outlet. A frame has the fields of one outlet at a time, so helpers need not know about snippets.

import type { Scratch } from '../bytes/scratch.ts'
import type { Block } from './blocks.ts'
import type { ByteOutput } from './byte-output.ts'
import type { Html } from './output.ts'
import type { Render, Template } from './runtime.ts'
import type { Scope } from './scope.ts'
import type { StringOutput } from './string-output.ts'

/** What a frame needs of its render, beyond what helpers see. */
export interface FrameRender extends Render {
  /** Set while the page is written as bytes. */
  readonly scratch: Scratch | undefined
  /** Runs a template that is to write its bytes from `start` on. */
  runAt(start: number, template: Template, scope: Scope, depth: number): Html | ByteOutput
  /** Throws if templates or snippets seem to call each other without end. */
  checkDepth(template: Template, depth: number): void
}

export interface Outlet {
  /** For a snippet this is the render of its caller, which may be a deferred part or a cached partial. */
  render: FrameRender
  output: StringOutput | ByteOutput
  depth: number
  blocks: Block[] | undefined
  line: number | undefined
  isInFragment: boolean
  isFinished: boolean
  /** How many async functions that print to it have not ended. Compiled code counts them. */
  printers?: number
}

export function copyOutlet(to: Partial<Outlet>, from: Outlet): Outlet {
  to.render = from.render
  to.output = from.output
  to.depth = from.depth
  to.blocks = from.blocks
  to.line = from.line
  to.isInFragment = from.isInFragment
  to.isFinished = from.isFinished
  return to as Outlet
}
