import { BlockError, quote } from '../errors.ts'
import type { Html, Output } from './output.ts'

/** A `start()`, `component()` or one of their kin, whose `stop()` has not been reached yet. */
export interface Block {
  readonly helper: string
  readonly name: string
  readonly line: number | undefined
  readonly endCapture: ReturnType<Output['capture']>
  /** Takes the enclosed markup, and returns what to print in its place. */
  close(html: Html): unknown
  /** For a component: the slots that it has been given so far. */
  slots: Map<string, Html> | undefined
}

export function formatBlock({ helper, name }: Pick<Block, 'helper' | 'name'>): string {
  return `${helper}(${quote(name)})`
}

export function createUnclosedError(block: Block): Error {
  const end = block.helper === 'captureStart' ? 'captureEnd()' : '<% stop() %>'
  return new BlockError(`${formatBlock(block)} is never closed. Add ${end}. See docs/reference/views.md#blocks.`)
}
