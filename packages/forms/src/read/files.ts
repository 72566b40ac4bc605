// The files in a post, and the `_kept` checkboxes that stand for files which wait on the server.
import { formatFieldName, isPlainObject, parseKeys, reachesPrototype, toArray } from '@pagewright/core'
import type { Field } from '../fields/field.ts'
import { isEmptyUpload } from '../fields/file.ts'
import { getMember } from '../fields/group.ts'
import { ListField } from '../fields/list.ts'
import { listOwnField } from './own-fields.ts'

/** More than any form that people fill in has, and few enough to open for one post. */
const MAX_KEPT = 200
const MAX_DEPTH = 16

export interface PostedFile {
  /** The name of its input. */
  readonly key: string
  /** Its own name in issues, which for one of several files has an index. */
  readonly ownKey: string
  readonly file: File
}

const isUpload = (raw: unknown): raw is File => raw instanceof File && !isEmptyUpload(raw)

export function listFiles(raw: unknown, path: string[] = [], found: PostedFile[] = []): PostedFile[] {
  if (!Array.isArray(raw) && !isPlainObject(raw)) return found
  for (const [step, child] of Object.entries(raw)) {
    if (typeof child !== 'object') continue
    const own = [...path, step]
    if (!isUpload(child)) listFiles(child, own, found)
    else
      found.push({ key: formatFieldName(Array.isArray(raw) ? path : own), ownKey: formatFieldName(own), file: child })
  }
  return found
}

export function formatKept(ticket: string, key: string): string {
  return `${ticket}:${key}`
}

export function listKept(body: unknown): { ticket: string; key: string }[] {
  return [...new Set(listOwnField(body, '_kept'))].slice(0, MAX_KEPT).flatMap((text) => {
    const end = text.indexOf(':')
    return end > 0 ? { ticket: text.slice(0, end), key: text.slice(end + 1) } : []
  })
}

/** Returns a copy of a post with kept files at one input. A new upload replaces them, unless the input takes several. */
export function attachFiles(root: Field, body: unknown, key: string, files: readonly File[]): unknown {
  const keys = parseKeys(key)
  if (reachesPrototype(keys) || keys.includes(null) || keys.length > MAX_DEPTH) return body

  function attach(field: Field | undefined, raw: unknown, depth: number): unknown {
    if (depth === keys.length) {
      const uploads = toArray(raw).filter(isUpload)
      if (field instanceof ListField || files.length > 1) return [...files, ...uploads]
      return uploads.length > 0 ? raw : files[0]
    }
    const step = String(keys[depth])
    const child = attach(field?.findChild(step), getMember(raw, step), depth + 1)
    if (Array.isArray(raw) && Number(step) < raw.length) return raw.with(Number(step), child)
    // A row that has only a file input was not sent. The list then has gaps, which are closed later.
    return { ...(Array.isArray(raw) || isPlainObject(raw) ? raw : undefined), [step]: child }
  }
  return attach(root, body, 0)
}
