import { END_IS_OPTIONAL, isEndedBy, VOID } from '../../rules/elements/element-kinds.ts'
import type { Block, Step } from '../source/flow.ts'
import type { ElementTag } from '../source/markup.ts'

/** An element or a block that is open. */
interface Frame {
  /** The level of the line on which it opened. */
  readonly level: number
  readonly name?: string
  readonly block?: Block
  /** An element that is opened only on some paths does not indent what follows. */
  readonly isMaybe?: boolean
}

/** Follows elements and blocks of code together, and gives the level of each line. */
export class Nesting {
  /** Of the current line. */
  level = 0
  #frames: Frame[] = []
  /** What was open before each open block. */
  readonly #before = new Map<Block, Frame[]>()
  /** The elements of which the template leaves out some end tags. */
  readonly #unclosed: Set<string>

  constructor(elements: readonly ElementTag[]) {
    const count = (name: string) =>
      elements.reduce((sum, each) => sum + (each.name !== name ? 0 : each.isEnd ? -1 : 1), 0)
    this.#unclosed = new Set([...END_IS_OPTIONAL].filter((name) => count(name) > 0))
  }

  get isInElement(): boolean {
    return this.#frames.some(({ name }) => name !== undefined)
  }

  /** The level of a line that begins with this element's tag, with a tag that has these steps, or with text. */
  findLevel(element: ElementTag | undefined, steps: readonly Step[]): number {
    const ended = steps.findLast(({ role }) => role !== 'open')
    const own = ended && this.#frames.find(({ block }) => block === ended.block)
    if (own) return own.level
    const kept = element ? this.#countKeptBy(element) : this.#frames.length
    const closed = this.#frames[kept]
    const isInBlock = this.#frames.slice(kept).some(({ block }) => block)
    if (closed && !closed.isMaybe && !isInBlock) return closed.level
    const parent = this.#frames.findLast(({ isMaybe }, index) => !isMaybe && (index < kept || isInBlock))
    return parent === undefined ? 0 : parent.level + (parent.name === 'html' ? 0 : 1)
  }

  /** `level` is that of the line on which the element's tag began. */
  passElement(element: ElementTag, level: number): void {
    const kept = this.#countKeptBy(element)
    this.#frames = this.#frames.filter(({ block }, index) => index < kept || block)
    const { name, isEnd, isSelfClosing } = element
    if (!isEnd && !isSelfClosing && !VOID.has(name)) this.#frames.push({ level, name })
  }

  /** Indents the lines inside a start tag. Returns the function that ends that. */
  enterStartTag(element: ElementTag): () => void {
    const level = this.level
    const outside = this.#frames
    this.#frames = [...outside, { level, name: '' }]
    return () => {
      this.#frames = outside
      this.passElement(element, level)
    }
  }

  passStep({ block, role }: Step): void {
    if (role === 'open') {
      this.#before.set(block, [...this.#frames])
      this.#frames.push({ level: this.level, block })
      return
    }
    const before = this.#before.get(block) ?? []
    const own = this.#frames.find((frame) => frame.block === block)
    if (own === undefined) return
    const isOpen = (frame: Frame) => !frame.block || this.#before.has(frame.block)
    if (role === 'branch') {
      this.#frames = [...before.filter(isOpen), own]
      return
    }
    this.#before.delete(block)
    const index = this.#frames.indexOf(own)
    const left = this.#frames.slice(index + 1).filter(({ name }) => !this.#unclosed.has(name ?? ''))
    // In `</div><div>`, the new element takes the place of the old one.
    const replaced = Math.max(0, Math.min(before.length - index, left.length))
    const isMaybe = block.tags.length === 2
    const added = left.slice(replaced).map((frame) => (frame.block ? frame : { isMaybe, ...frame, level: own.level }))
    this.#frames = [...this.#frames.slice(0, index), ...before.slice(index, index + replaced).filter(isOpen), ...added]
  }

  /** The number of frames below those that an element's tag closes. */
  #countKeptBy({ name, isEnd }: ElementTag): number {
    const frames = this.#frames
    if (isEnd) {
      const index = frames.findLastIndex((frame) => frame.name === name)
      return index === -1 ? frames.length : index
    }
    const isEnded = ({ name: open = '' }: Frame) => this.#unclosed.has(open) && isEndedBy(open, name)
    return frames.findLastIndex((frame) => !isEnded(frame)) + 1
  }
}
