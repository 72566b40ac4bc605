import { countWhile } from '@pagewright/core'

/** Where a piece of generated text came from. */
interface Piece<Origin> {
  readonly start: number
  readonly origin: Origin
  readonly offset: number
  /** Whether the piece is an exact copy, so that each character maps to its own position in the origin. */
  readonly isCopy: boolean
}

/** Generated text with a source map: each position can be traced back to a position in its origin. */
export class MappedText<Origin> {
  text = ''
  readonly #pieces: Piece<Origin>[] = []

  copy(text: string, origin: Origin, offset: number): void {
    this.#add(text, { origin, offset, isCopy: true })
  }

  /** Appends text that maps entirely to one position. */
  write(text: string, origin: Origin, offset: number): void {
    this.#add(text, { origin, offset, isCopy: false })
  }

  findOrigin(position: number): { origin: Origin; offset: number; isCopy: boolean } | undefined {
    const piece = this.#pieces[countWhile(this.#pieces, ({ start }) => start <= position) - 1]
    return (
      piece && {
        origin: piece.origin,
        isCopy: piece.isCopy,
        offset: piece.offset + (piece.isCopy ? position - piece.start : 0),
      }
    )
  }

  /** Returns the position of the copy of a place in an origin. The end of a copy counts as part of it. */
  findCopy(isOrigin: (origin: Origin) => boolean, offset: number): number | undefined {
    const piece = this.#pieces.findLast((each, index) => {
      const length = (this.#pieces[index + 1]?.start ?? this.text.length) - each.start
      return each.isCopy && each.offset <= offset && offset <= each.offset + length && isOrigin(each.origin)
    })
    return piece && piece.start + offset - piece.offset
  }

  /** Returns the position of the first piece with such an origin. */
  findStart(isOrigin: (origin: Origin) => boolean): number | undefined {
    return this.#pieces.find(({ origin }) => isOrigin(origin))?.start
  }

  /** The positions in a range at which a new piece starts. */
  findBoundaries(start: number, end: number): number[] {
    return this.#pieces.map((piece) => piece.start).filter((position) => start < position && position < end)
  }

  #add(text: string, piece: Omit<Piece<Origin>, 'start'>): void {
    this.#pieces.push({ ...piece, start: this.text.length })
    this.text += text
  }
}
