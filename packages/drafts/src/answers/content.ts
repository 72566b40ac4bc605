import { createHash, hash } from 'node:crypto'
import { listOwnField } from '@pagewright/forms/internal'

/** A file by its input, its name and the hash of its bytes. */
export type FileContent = readonly [key: string, name: string, hash: string]

/** These may differ between two sends of the same thing, as between a click and Enter. */
const IGNORED = new Set(['_token', '_seen', '_controls', '_kept', '_live', '_action', '_action.x', '_action.y'])

const isFile = (value: unknown) =>
  value instanceof Blob || (Array.isArray(value) && value.length > 0 && value.every((each) => each instanceof Blob))

/** `@fastify/multipart` gives a file as a `Buffer`, whose JSON would be several times its size. */
function hashBytes(value: unknown): unknown {
  if (value instanceof Uint8Array) return hash('sha256', value, 'base64url')
  return Array.isArray(value) ? value.map(hashBytes) : value
}

/** The same text for two posts with the same content, whether their files are sent along or wait on the server. */
export function describeContent(body: Record<string, unknown>, files: readonly FileContent[]): string {
  const fields: [string, unknown][] = []
  for (const name of Object.keys(body)) {
    const value = body[name]
    if (IGNORED.has(name)) continue
    if (typeof value === 'string') fields.push([name, value])
    else if (!isFile(value)) fields.push([name, hashBytes(value)])
  }
  const actions = [...new Set(listOwnField(body, '_action'))]
  if (files.length === 0) return JSON.stringify([actions, fields])
  const content = [actions, fields, files.map((file) => JSON.stringify(file)).sort()]
  return JSON.stringify(content, (_name, value) => (isFile(value) ? undefined : value))
}

/** A corrected file may have the name and the size of the one before, so only its bytes tell them apart. */
export async function hashFile(file: Blob): Promise<string> {
  const hasher = createHash('sha256')
  for await (const chunk of file.stream()) hasher.update(chunk)
  return hasher.digest('base64url').slice(0, 22)
}
