export type Path = (string | number)[]

/** One thing that is wrong with the input. */
export interface Issue {
  /** Names the kind of failure, such as `stringLengthTooShort`. */
  readonly code: string
  /** For the person who filled in the form. It is text, so escape it in HTML. */
  readonly message: string
  /** The keys that lead to the field. It is empty for an issue with the input as a whole. */
  readonly path: Path
}
