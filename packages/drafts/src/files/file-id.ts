// The id of a kept file says when it expires, so that it can be cleaned up whatever has happened to its records:
// <expiry>-<size>-<app>-<random>
import { createId } from '../seal/keys.ts'

export interface FileId {
  readonly id: string
  readonly endsAt: number
  readonly size: number
  /** Tells the apps apart that share a folder. */
  readonly app: string
}

export function createFileId(endsAt: number, size: number, app: string): FileId {
  return { id: `${endsAt}-${size}-${app}-${createId()}`, endsAt, size, app }
}

/** Returns `undefined` for a name that is not ours, such as that of another file in the folder. */
export function parseFileId(id: string): FileId | undefined {
  const [, endsAt, size, app] = /^(\d{13,14})-(\d{1,15})-([\w-]{6})-[\da-f]{32}$/.exec(id) ?? []
  return app === undefined ? undefined : { id, endsAt: Number(endsAt), size: Number(size), app }
}
