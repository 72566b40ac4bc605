import { isOversized } from '@pagewright/core'
import { formatKept, isOwnField, listFiles, listKept, listOwnField } from '@pagewright/forms/internal'
import { type FileContent, hashFile } from '../answers/content.ts'
import { createTicket, openTicket, sealTicket } from '../kept/tickets.ts'
import { hasTypedText, pickTyped } from '../kept/typed.ts'
import type { PostedToken } from '../seal/token.ts'
import type { RequestState } from './request-state.ts'

export interface KeptFile {
  readonly ticket: string
  readonly isKept: Promise<boolean>
  /** A ticket that only names the file, for when it could not be kept. */
  readonly lostTicket: () => string
}

/** Keeps the text and the files of one post, and deletes them when they have been saved. */
export class Keeper {
  readonly #state: RequestState
  readonly #token: PostedToken
  readonly #body: Record<string, unknown>
  #hashes: Map<File, string> | undefined
  #kept: Map<File, KeptFile> | undefined

  constructor(state: RequestState, token: PostedToken, body: Record<string, unknown>) {
    this.#state = state
    this.#token = token
    this.#body = body
  }

  /** What was typed belongs to the user for whom the form was rendered, even if their session has ended since. */
  get #owner(): string {
    return this.#token.user || this.#state.user
  }

  get #tickets() {
    const { services, visitor } = this.#state
    return listKept(this.#body).flatMap(({ key, ticket: text }) => {
      const ticket = openTicket(services.storage, visitor, text)
      return ticket ? { key, ticket } : []
    })
  }

  /** The uploads and the kept files of the post. */
  async describeFiles(): Promise<FileContent[]> {
    const files = this.#tickets.map(({ key, ticket }): FileContent => [key, ticket.name, ticket.hash ?? ticket.id])
    this.#hashes = new Map()
    for (const { key, file } of listFiles(this.#body)) {
      const hash = isOversized(this.#state.request, file) ? '' : await hashFile(file)
      this.#hashes.set(file, hash)
      files.push([key, file.name, hash])
    }
    return files
  }

  /** The file of a form that comes back is for the user who gets that form. */
  keepFile(file: File, owner = this.#state.user): KeptFile {
    this.#kept ??= new Map()
    const known = this.#kept.get(file)
    if (known) return known
    const { services, request } = this.#state
    const visitor = this.#state.getVisitor()
    // Even the ticket of a file that could not be kept opens only with the cookie, to give the file's name.
    visitor.main.needsCookie = true
    const { about, ticket } = createTicket(services.storage, file, owner, this.#hashes?.get(file))
    const kept = {
      ticket: sealTicket(services.storage, visitor, ticket),
      isKept: isOversized(request, file)
        ? Promise.resolve(false)
        : this.#succeeds(visitor.addFile(about, file), 'A file'),
      lostTicket: () => sealTicket(services.storage, visitor, { ...ticket, id: '' }),
    }
    this.#kept.set(file, kept)
    return kept
  }

  /** It is `undefined` if no file is being kept. */
  waitForFiles(): Promise<unknown> | undefined {
    return this.#kept && Promise.all(Array.from(this.#kept.values(), ({ isKept }) => isKept))
  }

  /** Tells whether the text is safe. A file that could not be kept is named in the draft, to be chosen again. */
  async keepDraft(isOnPurpose: boolean): Promise<boolean> {
    const body = pickTyped(this.#body)
    const uploads = listFiles(this.#body)
    const added = uploads.map(async ({ key, file }) => {
      const { ticket, isKept, lostTicket } = this.keepFile(file, this.#owner)
      return formatKept((await isKept) ? ticket : lostTicket(), key)
    })
    const kept = [...listOwnField(this.#body, '_kept'), ...(await Promise.all(added))]
    // A form that is only a button has nothing to keep.
    if (kept.length === 0 && !isOnPurpose && body._seen === undefined && Object.keys(body).every(isOwnField))
      return true

    const { id, page, form, draft } = this.#token
    const about = { id, page, form, user: this.#owner, isOnPurpose }
    const whole = { ...body, _kept: kept }
    const isSafe = await this.#succeeds(this.#state.getVisitor().addDraft(about, whole, [draft]), 'A draft')
    if (isSafe && page === this.#state.page) this.#state.bodies.set(id, whole)
    return isSafe
  }

  get hasTyped(): boolean {
    return hasTypedText(this.#body)
  }

  get hasFiles(): boolean {
    return listFiles(this.#body).length > 0 || listKept(this.#body).length > 0
  }

  get hasDrafts(): boolean {
    const drafts = this.#state.visitor?.drafts
    return drafts !== undefined && drafts.size > 0
  }

  async deleteDrafts(): Promise<void> {
    await this.#state.visitor?.deleteDrafts([this.#token.id, this.#token.draft])
  }

  async deleteFiles(): Promise<void> {
    for (const id of new Set(this.#tickets.map(({ ticket }) => ticket.id)))
      if (id !== '') await this.#state.visitor?.deleteFile(id)
  }

  #succeeds(keeping: Promise<unknown>, subject: string): Promise<boolean> {
    const { log } = this.#state.request
    return keeping.then(
      () => true,
      (err) => {
        log[err?.code === 'PW_DRAFTS_LIMIT' ? 'warn' : 'error']({ err }, `${subject} could not be kept.`)
        return false
      },
    )
  }
}
