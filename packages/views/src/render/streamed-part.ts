/** What a render needs to know if it is a deferred part that is streamed. `stream/` implements it. */
export interface StreamedPart {
  /** The state that helpers keep for this part alone. */
  readonly state: Map<unknown, unknown>
  /** Settles as `value` does, but only once the visitor's connection can take more. */
  pace<T>(value: T): Promise<Awaited<T>>
  /** Says that a template of the part has printed this many characters, which cannot be sent until it has finished. */
  hold(length: number): void
}
