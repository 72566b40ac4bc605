export interface Span {
  readonly start: number
  readonly end: number
}

const NAME_PART = /[\p{ID_Continue}$]/u

/** The span of the JavaScript name that touches an offset. It is empty if there is none. */
export function findWord(text: string, offset: number): Span {
  let start = offset
  let end = offset
  while (NAME_PART.test(text[start - 1] ?? '')) start--
  while (NAME_PART.test(text[end] ?? '')) end++
  return { start, end }
}
