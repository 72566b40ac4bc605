// A ticket stands for a kept file in a page. It is encrypted for one browser, and has all that is known of the file.
import { createFileId, parseFileId } from '../files/file-id.ts'
import type { Storage } from './storage.ts'
import type { Visitor } from './visitor.ts'

export interface Ticket {
  readonly v: 1
  /** The file's id, or `''` if it could not be kept. */
  readonly id: string
  readonly name: string
  readonly type: string
  /** Its path in the folder that the visitor chose. */
  readonly path?: string | undefined
  /** A digest of the user whose file it is, or `''`. */
  readonly user: string
  /** The hash of its bytes, if the post needed that. */
  readonly hash?: string | undefined
}

const toPlace = (visitorId: string) => `file of ${visitorId}`

export function createTicket({ settings, app }: Storage, file: File, user: string, hash: string | undefined) {
  const about = createFileId(Date.now() + settings.maxAge, file.size, app)
  const path = (file as { webkitRelativePath?: string }).webkitRelativePath || undefined
  const ticket: Ticket = { v: 1, id: about.id, name: file.name, type: file.type, path, user, hash }
  return { about, ticket }
}

export function sealTicket({ keys }: Storage, visitor: Visitor, ticket: Ticket): string {
  return keys.seal(JSON.stringify(ticket), toPlace(visitor.main.id))
}

export function openTicket({ keys }: Storage, visitor: Visitor | undefined, text: string): Ticket | undefined {
  return visitor?.ids.map((id) => keys.openJson<Ticket>(text, toPlace(id))).find((ticket) => ticket?.v === 1)
}

export function isStillKept({ id }: Ticket): boolean {
  return (parseFileId(id)?.endsAt ?? 0) > Date.now()
}

/** A file that is shorter than its id says was cut off by a crash. */
export async function readFile({ files }: Storage, ticket: Ticket): Promise<File | undefined> {
  const blob = isStillKept(ticket) ? await files.get(ticket.id) : undefined
  if (!blob || blob.size !== parseFileId(ticket.id)?.size) return undefined
  const file = new File([blob], ticket.name, { type: ticket.type })
  return Object.defineProperty(file, 'webkitRelativePath', { value: ticket.path ?? '' })
}
