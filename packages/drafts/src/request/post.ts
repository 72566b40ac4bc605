import {
  getNotes,
  type HeaderValues,
  onClose,
  type Progress,
  type ProgressDetails,
  type Refusal,
  readHeader,
  reviseHeaders,
} from '@pagewright/core'
import type { FastifyReply } from 'fastify'
import { copyBody } from '../answers/answer.ts'
import { describeContent } from '../answers/content.ts'
import type { PostedToken } from '../seal/token.ts'
import { toKey } from '../store/records.ts'
import { Keeper } from './keeper.ts'
import { describeSent, isPartial, leadsBack, type Sent } from './outcome.ts'
import { Repeats, type Replay, type Result } from './repeats.ts'
import type { OwnPost, RequestState } from './request-state.ts'

/** A handler that has not answered by then is taken never to answer. */
const MAX_RUNNING_MS = 10 * 60_000

/** The statuses of a page or a copy whose record has been deleted. */
const GONE = [404, 409, 410]

/** Follows one post with a token that we signed, from before its route's guards until its answer has left. */
export class Post implements OwnPost {
  readonly token: PostedToken
  /** Set if what was typed had to be kept, and could not be. */
  isLost = false
  /** Set if it is kept, but its form is gone, so that nothing would show it again. */
  isStranded = false
  hasError = false
  readonly #keeper: Keeper
  readonly #repeats: Repeats
  readonly #close: () => boolean
  readonly #state: RequestState
  readonly #reply: FastifyReply
  readonly #startedAt = Date.now()
  #refusal: Refusal | undefined
  #notingSeen: Promise<void> | undefined
  #progress: Progress | undefined
  #details: ProgressDetails = {}
  #wasLoggedIn = false
  #isRendered = false
  #isDraftKept = false
  #isDiscarded = false
  #isDone = false
  #answered: Omit<Result, 'headers'> | undefined
  readonly #releases: (() => void)[] = []

  constructor(state: RequestState, reply: FastifyReply, token: PostedToken, body: Record<string, unknown>) {
    this.#state = state
    this.#reply = reply
    this.token = token
    this.#keeper = new Keeper(state, token, body)
    this.#repeats = new Repeats(state.services, reply, token)
    this.#close = state.services.posts.add(this)
    if (!reply.request.headers['content-type']?.startsWith('multipart/')) return
    getNotes(reply.request.raw).usesUploads = new Promise<void>((resolve) => this.#releases.push(resolve))
  }

  /** A guard may be what finds the user, so that part is worked out when the form asks. */
  get refusal(): Refusal | undefined {
    if (this.#refusal || this.token.user === '' || this.#progress) return this.#refusal
    const { user } = this.#state
    return user === '' || user === this.token.user ? undefined : 'otherUser'
  }

  get isSaved(): boolean {
    return this.#progress === 'done' && !this.#isDraftKept
  }

  /** If this rendering has saved a record before, the changes of this post count from that save. */
  async updateSeen(): Promise<void> {
    const body = this.#state.request.body as Record<string, unknown>
    if (typeof body?._seen !== 'string') return
    const key = toKey('s', this.token.id)
    body._seen = (await this.#state.services.receipts.findSeen(key).catch((err) => this.#refuse(err))) ?? body._seen
  }

  #noteSeen(): Promise<void> | undefined {
    const { seen } = this.#details
    if (seen === undefined || this.#notingSeen) return this.#notingSeen
    const { services, request } = this.#state
    const noting = services.receipts.keepSeen(toKey('s', this.token.id), seen)
    this.#notingSeen = services.watch(noting, request.log, 'The store of drafts could not be reached.')
    return this.#notingSeen
  }

  /** Returns the answer if this post repeats one that has been answered. It sets `refusal` if the action must not run. */
  async claim(body: Record<string, unknown>): Promise<Replay | undefined> {
    const { request, services } = this.#state
    const mayHaveFiles = this.#releases.length > 0 || body._kept !== undefined
    const content = describeContent(body, mayHaveFiles ? await this.#keeper.describeFiles() : [])
    const claim = await this.#repeats.claim(content).catch((err) => this.#refuse(err))
    this.#refusal = claim?.refusal ?? this.#refusal
    // The first click of two may have failed in the meantime, and left a draft that this post replaces.
    const { visitor } = this.#state
    if (visitor && this.#repeats.isFirst)
      await services.watch(this.#state.load(visitor.ids), request.log, 'The drafts of a visitor could not be read.')
    return claim?.replay
  }

  #refuse(err: unknown): undefined {
    this.#reply.log.error({ err }, 'A form was refused, because the store of drafts failed.')
    this.#refusal = 'unavailable'
    return undefined
  }

  report(progress: Progress, details?: ProgressDetails): void {
    if (progress === 'acting') this.#wasLoggedIn = this.#state.user !== ''
    this.#progress = progress
    if (details) this.#details = { ...this.#details, ...details }
  }

  reportRender(): void {
    this.#isRendered = true
  }

  keepFile(file: File) {
    return this.#keeper.keepFile(file)
  }

  async keepDraft(): Promise<void> {
    this.#isDraftKept = true
    this.isLost = !(await this.#keeper.keepDraft(false))
  }

  /** For the button of `form.leave()`. If it fails, the form comes back with a message. */
  async leave(): Promise<boolean> {
    this.#isDraftKept = await this.#keeper.keepDraft(true)
    if (!this.#isDraftKept) this.#refusal = 'notKept'
    return this.#isDraftKept
  }

  /** For the button in the note about a draft. */
  async discard(): Promise<boolean> {
    await this.#keeper
      .deleteDrafts()
      .then(() => this.#keeper.deleteFiles())
      .catch((err) => this.#refuse(err))
    this.#isDiscarded = this.#refusal === undefined
    return this.#isDiscarded
  }

  async lock(name: string): Promise<(() => void) | undefined> {
    const { services, request } = this.#state
    let unlock = await services.locks.take(name).catch((err) => this.#refuse(err))
    if (unlock) await this.updateSeen()
    const release = () => {
      // The next save may be from the same page, and has to know of this one.
      const noting = this.#progress === 'done' && !this.#details.wasThrown ? this.#noteSeen() : undefined
      if (unlock)
        void services.watch(
          noting?.then(unlock) ?? unlock(),
          request.log,
          'The lock on a record could not be released.',
        )
      unlock = undefined
    }
    this.#releases.push(release)
    return release
  }

  /** Looks at the answer before it is sent. Returns the work that has to be finished before the visitor's next request. */
  finish(payload: unknown): Promise<unknown> | undefined {
    if (this.#answered) {
      // An error has taken the place of the first answer.
      this.#answered = { ...this.#answered, body: undefined }
      return undefined
    }
    const sent = describeSent(this.#reply, payload)
    const hasSucceeded =
      this.#progress === 'done' || (this.#progress === 'acting' && sent.status < 400 && !this.hasError)
    this.#isDone = hasSucceeded && !this.#isSentToLogin(sent)
    const isKept = this.#isDone && this.#repeats.isFirst && !this.#details.mayRepeat
    this.#answered = {
      status: sent.status,
      isFinal: !isKept || this.#replacesForm(sent, payload),
      body:
        isKept && !this.hasError && !readHeader(this.#reply, 'content-encoding', payload)
          ? copyBody(payload)
          : undefined,
    }
    reviseHeaders(this.#reply, (headers) => void this.#end(headers))

    const keeping = this.#keepOrDelete(sent)
    const noting = this.#isDone ? this.#noteSeen() : undefined
    return noting ? Promise.all([keeping, noting]) : keeping
  }

  #keepOrDelete(sent: Sent): Promise<unknown> | undefined {
    if (this.#isDraftKept) return this.#keeper.waitForFiles()
    if (!this.#isDone && !this.#isTypedTextGone(sent)) return this.#keeper.waitForFiles()
    if (!this.#isDone) {
      const wantsPage = sent.type.startsWith('text/html') || this.#state.request.headers.accept?.includes('text/html')
      const { hasTyped, hasFiles } = this.#keeper
      // The action itself has not found what was ticked, so those ticks are of no more use.
      if (this.#progress === 'acting' && sent.status === 404 && !hasTyped && !hasFiles) return undefined
      this.isStranded = GONE.includes(sent.status) && Boolean(wantsPage) && hasTyped
      return this.keepDraft()
    }
    const { services, request } = this.#state
    return this.#keeper.hasDrafts
      ? services.watch(this.#keeper.deleteDrafts(), request.log, 'A saved draft could not be deleted.')
      : undefined
  }

  /** An action may check for a login itself. Its redirect then looks like a success, so two signs have to agree. */
  #isSentToLogin({ location }: Sent): boolean {
    if (location === '' || this.#wasLoggedIn || this.#state.user !== '') return false
    const signs = [this.token.user !== '', this.#details.wasThrown, leadsBack(this.#state.request, location)]
    return signs.filter(Boolean).length >= 2
  }

  /** If the visitor is left with the same form, as with "Add one" under htmx, their next post of it is no repeat. */
  #replacesForm(sent: Sent, payload: unknown): boolean {
    if (!isPartial(this.#state.request, sent)) return true
    const { page, form } = this.token
    if (page !== this.#state.page || sent.location !== '') return false
    const next = this.#state.tokens.get(form)
    if (next === undefined) return this.#isRendered
    // A template runs as a whole, even if only a fragment of it is sent.
    return typeof payload === 'string' || Buffer.isBuffer(payload) ? payload.includes(next) : true
  }

  #isTypedTextGone({ status, location }: Sent): boolean {
    const { request, tokens } = this.#state
    const wasSentBefore = this.refusal === 'alreadySent' || this.refusal === 'stillSending'
    if (wasSentBefore || this.#isDiscarded || request.headers['pagewright-refresh'] !== undefined) return false
    if (this.#progress !== 'shown' || location !== '' || this.hasError) return true
    return !(status < 300 || status === 422 || tokens.has(this.token.form))
  }

  /** For a response whose headers never leave through Fastify, as when it is hijacked or the visitor has left. */
  endIfOver(): void {
    const { raw } = this.#reply
    if (raw.writableEnded || (this.#answered && raw.destroyed) || Date.now() - this.#startedAt > MAX_RUNNING_MS)
      this.#end(undefined)
  }

  #end(headers: HeaderValues | undefined): void {
    const { services, request } = this.#state
    if (!this.#close()) return
    for (const release of this.#releases) release()
    const isDone = this.#answered ? this.#isDone : this.#progress === 'acting' || this.#progress === 'done'
    const { status = 0, isFinal = true, body } = this.#answered ?? {}
    const result = { status, isFinal, headers, body: this.isLost ? undefined : body }
    const settling = this.#repeats.settle(isDone && !this.#details.mayRepeat ? result : undefined)
    void services.watch(settling, request.log, 'The receipt of a post could not be written.')
    if (!isDone || this.#isDraftKept || (request.body as { _kept?: unknown } | undefined)?._kept === undefined) return
    // The answer may be a stream that reads them.
    onClose(
      this.#reply.raw,
      () => void services.watch(this.#keeper.deleteFiles(), request.log, 'A saved file could not be deleted.'),
    )
  }
}
