import {
  findVisitor,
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
import { type Answer, copyBody, findAccess, pickHeaders, type Sender } from '../answers/answer.ts'
import { describeContent } from '../answers/content.ts'
import type { Claim } from '../answers/receipts.ts'
import type { PostedToken } from '../seal/token.ts'
import { toKey } from '../store/records.ts'
import { describeSender } from './identity.ts'
import { Keeper } from './keeper.ts'
import { describeSent, isPartial, leadsBack, type Sent } from './outcome.ts'
import type { OwnPost, RequestState } from './request-state.ts'

/** A handler that has not answered by then is taken never to answer. */
const MAX_RUNNING_MS = 10 * 60_000

/** An earlier answer, to be sent again. */
export interface Replay {
  readonly status: number
  readonly headers: HeaderValues
  readonly body: Buffer | undefined
}

interface Receipt {
  readonly key: string
  readonly before: Sender
  /** The headers that the response had before the route ran. */
  readonly usualHeaders: HeaderValues
}

interface Answered {
  readonly status: number
  readonly isFinal: boolean
  readonly body: ReturnType<typeof copyBody>
}

/** Follows one post with a token that we signed, from before its route's guards until its answer has left. */
export class Post implements OwnPost {
  readonly token: PostedToken
  refusal: Refusal | undefined
  /** Set if what was typed had to be kept, and could not be. */
  isLost = false
  hasError = false
  readonly #keeper: Keeper
  readonly #state: RequestState
  readonly #reply: FastifyReply
  readonly #startedAt = Date.now()
  #progress: Progress | undefined
  #details: ProgressDetails = {}
  #wasLoggedIn = false
  #isRendered = false
  #isDraftKept = false
  #isDiscarded = false
  #isDone = false
  #isCutOff = false
  /** Set while this request holds the receipt. */
  #receipt: Receipt | undefined
  #answered: Answered | undefined
  readonly #releases: (() => void)[] = []

  constructor(state: RequestState, reply: FastifyReply, token: PostedToken, body: Record<string, unknown>) {
    this.#state = state
    this.#reply = reply
    this.token = token
    this.#keeper = new Keeper(state, token, body)
    state.services.posts.add(this)
    if (!reply.request.headers['content-type']?.startsWith('multipart/')) return
    getNotes(reply.request.raw).usesUploads = new Promise<void>((resolve) => this.#releases.push(resolve))
  }

  get isSaved(): boolean {
    return this.#progress === 'done' && !this.#isDraftKept
  }

  /** Returns the answer if this post repeats one that has been answered. It sets `refusal` if the action must not run. */
  async claim(body: Record<string, unknown>): Promise<Replay | undefined> {
    const { request, services } = this.#state
    const mayHaveFiles = this.#releases.length > 0 || body._kept !== undefined
    const content = describeContent(body, mayHaveFiles ? await this.#keeper.describeFiles() : [])
    // The content may have a password, so its hash needs a secret.
    const key = toKey(
      'a',
      services.keys.sign(`post ${this.token.id} ${request.originalUrl} ${content}`, this.token.signer),
    )
    const sender = describeSender(request, services.settings)
    const claim = await services.receipts.claim(key).catch((err) => this.#refuse(err))
    if (claim) this.#watchConnection(key, sender, claim)
    if (claim?.kind === 'answered') return this.#findReplay(claim, sender)
    if (claim?.kind !== 'first') {
      this.refusal ??= claim?.kind
      return undefined
    }
    this.#receipt = { key, before: sender, usualHeaders: this.#reply.getHeaders() }
    // The first click of two may have failed in the meantime, and left a draft that this post replaces.
    const { visitor } = this.#state
    if (visitor)
      await services.watch(this.#state.load(visitor.ids), request.log, 'The drafts of a visitor could not be read.')
    return undefined
  }

  /** The answer to a repeat makes up for one that was lost. */
  #watchConnection(receipt: string, { browser }: Sender, claim: Claim): void {
    const { request, services } = this.#state
    const { raw } = this.#reply
    const watch = (work: Promise<unknown>) =>
      services.watch(work, request.log, 'The store of drafts could not be reached.')
    const hasSession = request.headers.cookie !== undefined && findVisitor(request).session !== undefined
    const place = { browser, page: this.token.page }
    const end = hasSession ? services.unseen.follow(place, receipt, claim.kind !== 'first', watch) : undefined
    onClose(raw, () => {
      this.#isCutOff = !raw.writableEnded
      end?.(this.#isCutOff)
      if (!this.#isCutOff && claim.kind === 'answered' && claim.answer.wasLost)
        void watch(services.records.delete(receipt))
    })
  }

  #findReplay({ answer, body }: Claim & { kind: 'answered' }, sender: Sender): Replay | undefined {
    const { response } = answer
    const access = findAccess(answer, sender)
    this.refusal = 'alreadySent'
    if (response === undefined || access === 'none' || (response.hasBody && !body)) return undefined
    const { 'set-cookie': _cookies, ...others } = response.headers
    return { status: response.status, headers: access === 'all' ? response.headers : others, body }
  }

  #refuse(err: unknown): undefined {
    this.#reply.log.error({ err }, 'A form was refused, because the store of drafts failed.')
    this.refusal = 'unavailable'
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
    if (!this.#isDraftKept) this.refusal = 'notKept'
    return this.#isDraftKept
  }

  /** For the button in the note about a draft. */
  async discard(): Promise<boolean> {
    await this.#keeper
      .deleteDrafts()
      .then(() => this.#keeper.deleteFiles())
      .catch((err) => this.#refuse(err))
    this.#isDiscarded = this.refusal === undefined
    return this.#isDiscarded
  }

  async lock(name: string): Promise<(() => void) | undefined> {
    const { services, request } = this.#state
    let unlock = await services.locks.take(name).catch((err) => this.#refuse(err))
    function release(): void {
      if (unlock) void services.watch(unlock(), request.log, 'The lock on a record could not be released.')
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
    const isKept = this.#isDone && this.#receipt !== undefined && !this.#details.mayRepeat
    this.#answered = {
      status: sent.status,
      isFinal: !isKept || this.#replacesForm(sent, payload),
      body:
        isKept && !this.hasError && !readHeader(this.#reply, 'content-encoding', payload)
          ? copyBody(payload)
          : undefined,
    }
    reviseHeaders(this.#reply, (headers) => void this.#end(headers))

    if (this.#isDraftKept) return this.#keeper.waitForFiles()
    if (!this.#isDone) return this.#isTypedTextGone(sent) ? this.keepDraft() : this.#keeper.waitForFiles()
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
    if (!services.posts.delete(this)) return
    for (const release of this.#releases) release()
    const isDone = this.#answered ? this.#isDone : this.#progress === 'acting' || this.#progress === 'done'
    if (this.#receipt)
      void services.watch(
        this.#settle(this.#receipt, isDone, headers),
        request.log,
        'The receipt of a post could not be written.',
      )
    if (!isDone || this.#isDraftKept || (request.body as { _kept?: unknown } | undefined)?._kept === undefined) return
    // The answer may be a stream that reads them.
    onClose(
      this.#reply.raw,
      () => void services.watch(this.#keeper.deleteFiles(), request.log, 'A saved file could not be deleted.'),
    )
  }

  async #settle(
    { key, before, usualHeaders }: Receipt,
    isDone: boolean,
    headers: HeaderValues | undefined,
  ): Promise<void> {
    const { services, request } = this.#state
    if (!isDone || this.#details.mayRepeat) return void (await services.receipts.cancel(key))
    const { status = 0, isFinal = true, body: copy } = this.#answered ?? {}
    // A browser sends a post again by itself when its connection breaks.
    const wasLost = !isFinal && this.#isCutOff
    const after = describeSender(request, services.settings, before.browser)
    const body = this.isLost ? undefined : await copy
    const hasBody = Boolean(body?.length)
    // express-session adds its cookie inside `writeHead()`, after we have seen the headers.
    const cookies = this.#reply.raw.getHeader('set-cookie')
    if (headers && cookies) headers['set-cookie'] = cookies
    const response = body && headers && { status, hasBody, headers: pickHeaders(headers, usualHeaders, hasBody) }
    const answer: Answer = { sentAt: Date.now(), before, after, isFinal: isFinal || wasLost, wasLost, response }
    await services.receipts.complete(key, answer, response && body)
    if (isFinal) await services.receipts.replaceEarlier(toKey('r', this.token.id), key)
  }
}
