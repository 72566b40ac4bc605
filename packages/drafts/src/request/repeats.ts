// Law 4 for one post: finds out whether it repeats another, and keeps its answer for those that repeat it.
import { findVisitor, type HeaderValues, onClose, type Refusal } from '@pagewright/core'
import type { FastifyReply } from 'fastify'
import { type Answer, findAccess, pickHeaders, type Sender } from '../answers/answer.ts'
import type { Claim } from '../answers/receipts.ts'
import type { PostedToken } from '../seal/token.ts'
import { toKey } from '../store/records.ts'
import { describeSender } from './identity.ts'
import type { Services } from './services.ts'

/** An earlier answer, to be sent again. */
export interface Replay {
  readonly status: number
  readonly headers: HeaderValues
  readonly body: Buffer | undefined
}

/** What has come of a post that acted. `headers` and `body` are missing if its answer cannot be given again. */
export interface Result {
  readonly status: number
  readonly isFinal: boolean
  readonly headers: HeaderValues | undefined
  readonly body: Buffer | undefined | Promise<Buffer | undefined>
}

interface Receipt {
  readonly key: string
  readonly before: Sender
  /** The headers that the response had before the route ran. */
  readonly usualHeaders: HeaderValues
}

export class Repeats {
  readonly #services: Services
  readonly #reply: FastifyReply
  readonly #token: PostedToken
  #receipt: Receipt | undefined
  #isCutOff = false

  constructor(services: Services, reply: FastifyReply, token: PostedToken) {
    this.#services = services
    this.#reply = reply
    this.#token = token
  }

  /** Whether this post is the one that acts. */
  get isFirst(): boolean {
    return this.#receipt !== undefined
  }

  /** For a repeat, gives the reason why the action must not run, and the first answer if its sender may have it. */
  async claim(content: string): Promise<{ refusal?: Refusal; replay?: Replay | undefined }> {
    const { keys, receipts, settings } = this.#services
    const { request } = this.#reply
    // The content may have a password, so its hash needs a secret.
    const key = toKey('a', keys.sign(`post ${this.#token.id} ${request.originalUrl} ${content}`, this.#token.signer))
    const sender = describeSender(request, settings)
    const claim = await receipts.claim(key)
    this.#watchConnection(key, sender, claim)
    if (claim.kind === 'answered') return { refusal: 'alreadySent', replay: findReplay(claim, sender) }
    if (claim.kind !== 'first') return { refusal: claim.kind }
    this.#receipt = { key, before: sender, usualHeaders: this.#reply.getHeaders() }
    return {}
  }

  /** The answer to a repeat makes up for one that was lost. */
  #watchConnection(receipt: string, { browser }: Sender, claim: Claim): void {
    const services = this.#services
    const { raw, request } = this.#reply
    const watch = (work: Promise<unknown>) =>
      services.watch(work, request.log, 'The store of drafts could not be reached.')
    const hasSession = request.headers.cookie !== undefined && findVisitor(request).session !== undefined
    const place = { browser, page: this.#token.page }
    const end = hasSession ? services.unseen.follow(place, receipt, claim.kind !== 'first', watch) : undefined
    onClose(raw, () => {
      this.#isCutOff = !raw.writableEnded
      end?.(this.#isCutOff)
      if (!this.#isCutOff && claim.kind === 'answered' && claim.answer.wasLost)
        void watch(services.records.delete(receipt))
    })
  }

  /** Without a result, the post does not count. */
  async settle(result: Result | undefined): Promise<void> {
    if (this.#receipt === undefined) return
    const { receipts, settings } = this.#services
    const { key, before, usualHeaders } = this.#receipt
    if (result === undefined) return receipts.cancel(key)
    const { status, isFinal, headers } = result
    // A browser sends a post again by itself when its connection breaks.
    const wasLost = !isFinal && this.#isCutOff
    const after = describeSender(this.#reply.request, settings, before.browser)
    const body = await result.body
    const hasBody = Boolean(body?.length)
    // express-session adds its cookie inside `writeHead()`, after we have seen the headers.
    const cookies = this.#reply.raw.getHeader('set-cookie')
    if (headers && cookies) headers['set-cookie'] = cookies
    const response = body && headers && { status, hasBody, headers: pickHeaders(headers, usualHeaders, hasBody) }
    const answer: Answer = { sentAt: Date.now(), before, after, isFinal: isFinal || wasLost, wasLost, response }
    await receipts.complete(key, answer, response && body)
    if (isFinal) await receipts.replaceEarlier(toKey('r', this.#token.id), key)
  }
}

function findReplay({ answer, body }: Claim & { kind: 'answered' }, sender: Sender): Replay | undefined {
  const { response } = answer
  const access = findAccess(answer, sender)
  if (response === undefined || access === 'none' || (response.hasBody && !body)) return undefined
  const { 'set-cookie': _cookies, ...others } = response.headers
  return { status: response.status, headers: access === 'all' ? response.headers : others, body }
}
