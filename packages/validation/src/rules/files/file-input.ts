import { openAsBlob, statSync } from 'node:fs'
import { basename } from 'node:path'
import { fileURLToPath } from 'node:url'
import type { Source } from '../../validator/check.ts'

/** An upload or a file on disk. Nothing is read until `open()`, and then only the slices that are asked for. */
export interface Subject {
  readonly name: string
  readonly size: number
  /** What the client claims. */
  readonly claimedType: string
  open(): Promise<Blob>
}

/** No request can hold a `URL` object. A string is a path only when the program itself passes it. */
export function pathOf(value: unknown, source: Source): string | undefined {
  if (typeof value === 'string') return source.allowsPaths ? value : undefined
  try {
    return value instanceof URL ? fileURLToPath(value) : undefined
  } catch {
    return undefined
  }
}

export function statOf(path: string) {
  try {
    return statSync(path)
  } catch {
    return undefined
  }
}

export function subjectOf(value: unknown, source: Source): Subject | undefined {
  if (value instanceof Blob) {
    return { name: (value as File).name ?? '', size: value.size, claimedType: value.type, open: async () => value }
  }
  const path = pathOf(value, source)
  const stats = path === undefined ? undefined : statOf(path)
  if (path === undefined || !stats?.isFile()) return undefined
  return { name: basename(path), size: stats.size, claimedType: '', open: async () => openAsBlob(path) }
}

/** Every entry of a list as a file, or nothing if one of them is not. */
export function subjectsOf(value: unknown, source: Source): Subject[] | undefined {
  const subjects = Array.from(Array.isArray(value) ? value : [value], (entry) => subjectOf(entry, source))
  return subjects.includes(undefined) ? undefined : (subjects as Subject[])
}

/** Makes the test of a rule that reads a file. One that is missing, or that fails to read, gets the code `unreadable`. */
export function reading<const Code extends string, Verdict>(
  unreadable: Code,
  judge: (content: Blob, subject: Subject) => Promise<Verdict>,
) {
  return async (value: unknown, _context: unknown, source: Source): Promise<Verdict | Code> => {
    const subject = subjectOf(value, source)
    if (subject === undefined) return unreadable
    try {
      return await judge(await subject.open(), subject)
    } catch (error) {
      if (isReadError(error)) return unreadable
      throw error
    }
  }
}

function isReadError(error: unknown): boolean {
  const { name, code, syscall } = error as NodeJS.ErrnoException
  // openAsBlob() reports a file that it may not open as a wrong argument.
  return name === 'NotReadableError' || code === 'ERR_INVALID_ARG_VALUE' || syscall !== undefined
}

export async function headOf(content: Blob, bytes: number): Promise<Buffer> {
  return Buffer.from(await content.slice(0, bytes).arrayBuffer())
}

const CHUNK = 1 << 18

/** Slices keep memory flat, where `stream()` would hand over a blob's parts whole or read far ahead. */
export async function* chunksOf(content: Blob): AsyncGenerator<Uint8Array> {
  for (let start = 0; start < content.size; start += CHUNK) {
    yield new Uint8Array(await content.slice(start, start + CHUNK).arrayBuffer())
  }
}

/** The encoding that a byte-order mark declares, and otherwise UTF-8. */
export function encodingOf(head: Uint8Array): string {
  if (head[0] === 0xff && head[1] === 0xfe) return 'utf-16le'
  return head[0] === 0xfe && head[1] === 0xff ? 'utf-16be' : 'utf-8'
}
