import { openAsBlob, statSync } from 'node:fs'
import { basename } from 'node:path'
import { fileURLToPath } from 'node:url'
import { isPlainObject } from '@pagewright/core'
import { isEmptyUpload } from '@pagewright/forms/internal'
import type { InputSource } from '../../validator/check.ts'

/** An upload or a file on disk. Nothing is read until `open()`, and then only the slices that are asked for. */
export interface FileInput {
  readonly name: string
  readonly size: number
  /** What the client claims. */
  readonly claimedType: string
  open(): Promise<Blob>
}

/**
 * A `URL` object is always safe as a path, since no request can contain one. A string is a path only if the app passed
 * it.
 */
export function toFilePath(value: unknown, source: InputSource): string | undefined {
  if (typeof value === 'string') return source.allowsPaths ? value : undefined
  try {
    return value instanceof URL ? fileURLToPath(value) : undefined
  } catch {
    return undefined
  }
}

export function tryStat(path: string) {
  try {
    return statSync(path)
  } catch {
    return undefined
  }
}

export function toFileInput(value: unknown, source: InputSource): FileInput | undefined {
  if (value instanceof Blob) {
    return { name: (value as File).name ?? '', size: value.size, claimedType: value.type, open: async () => value }
  }
  const path = toFilePath(value, source)
  const stats = path === undefined ? undefined : tryStat(path)
  if (path === undefined || !stats?.isFile()) return undefined
  return { name: basename(path), size: stats.size, claimedType: '', open: async () => openAsBlob(path) }
}

/** An object holds uploads by the names of their inputs, some of which may have been left alone. */
function listFiles(value: unknown): unknown[] {
  if (!isPlainObject(value)) return Array.isArray(value) ? value : [value]
  return Object.values(value)
    .flat()
    .filter((entry) => !isEmptyUpload(entry))
}

/** Converts every entry of a list or an object, or returns `undefined` if any entry is not a file. */
export function toFileInputs(value: unknown, source: InputSource): FileInput[] | undefined {
  const files = Array.from(listFiles(value), (entry) => toFileInput(entry, source))
  return files.includes(undefined) ? undefined : (files as FileInput[])
}

/**
 * Creates the test of a rule that reads a file. A file that is missing or cannot be read gets the code `unreadable`.
 */
export function createContentTest<const Code extends string, TestResult>(
  unreadable: Code,
  testContent: (content: Blob, file: FileInput) => Promise<TestResult>,
) {
  return async (value: unknown, _context: unknown, source: InputSource): Promise<TestResult | Code> => {
    const file = toFileInput(value, source)
    if (file === undefined) return unreadable
    try {
      return await testContent(await file.open(), file)
    } catch (error) {
      if (isReadError(error)) return unreadable
      throw error
    }
  }
}

function isReadError(error: unknown): boolean {
  const { name, code, syscall } = error as NodeJS.ErrnoException
  // openAsBlob() throws ERR_INVALID_ARG_VALUE for a file that it has no permission to open.
  return name === 'NotReadableError' || code === 'ERR_INVALID_ARG_VALUE' || syscall !== undefined
}

export async function readStart(content: Blob, bytes: number): Promise<Buffer> {
  return Buffer.from(await content.slice(0, bytes).arrayBuffer())
}

const CHUNK = 1 << 18

/** Reads in slices to keep memory use flat. `stream()` would return a blob's parts whole, or read far ahead. */
export async function* readChunks(content: Blob): AsyncGenerator<Uint8Array> {
  for (let start = 0; start < content.size; start += CHUNK) {
    yield new Uint8Array(await content.slice(start, start + CHUNK).arrayBuffer())
  }
}

/** The encoding that a byte-order mark declares, and otherwise UTF-8. */
export function detectEncoding(head: Uint8Array): string {
  if (head[0] === 0xff && head[1] === 0xfe) return 'utf-16le'
  return head[0] === 0xfe && head[1] === 0xff ? 'utf-16be' : 'utf-8'
}
