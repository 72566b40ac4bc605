// How body tells forms about a file that was over a limit, so that the form can come back with a message at its field.
import { findNotes, findRawRequest, type Oversize } from './request.ts'

/** The files of a request that body has thrown away, each with the reason. Nearly every request has none. */
export function findOversized(request: object | undefined): ReadonlyMap<unknown, Oversize> | undefined {
  const raw = findRawRequest(request)
  return raw && findNotes(raw)?.oversized
}

/** Whether `file` only stands in for an upload that was over a limit. It has that upload's name, type and size, and reading it throws. */
export function isOversized(request: object | undefined, file: unknown): boolean {
  return findOversized(request)?.has(file) ?? false
}
