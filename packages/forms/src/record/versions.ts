import type { Field, Path } from '../fields/field.ts'
import type { Conflict } from './conflicts.ts'

/** The three versions of one field. */
export interface Versions {
  readonly posted: unknown
  /** What is stored now, as a browser would send it. */
  readonly stored: unknown
  /** The fingerprint of what the form showed. It comes from the visitor, so it may be anything. */
  readonly seen: unknown
}

/** What the merge of rows needs of the merge of the whole form. */
export interface Merger {
  readonly conflicts: Conflict[]
  readonly changed: ReadonlySet<string>
  /** `path` is where the field will stand in the result. */
  merge(field: Field, versions: Versions, path: Path): unknown
  noteChange(path: Path): void
  /** Returns a merger that notes nothing in this one. */
  createTrial(): Merger
}
