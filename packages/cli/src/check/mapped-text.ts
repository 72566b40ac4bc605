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

  findOrigin(position: number): { origin: Origin; offset: number } | undefined {
    const piece = this.#pieces.findLast(({ start }) => start <= position)
    return piece && { origin: piece.origin, offset: piece.offset + (piece.isCopy ? position - piece.start : 0) }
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
