import { type Draft, type DraftPost, type FormName, findNobody, type RequestDrafts } from '@pagewright/core'
import type { FastifyRequest } from 'fastify'
import { isStillKept, openTicket, readFile, type Ticket } from '../kept/tickets.ts'
import { Visitor } from '../kept/visitor.ts'
import { isAmong, nameDraft } from '../kept/visitor-index.ts'
import { createId } from '../seal/keys.ts'
import { formatToken, type PostedToken, parseToken } from '../seal/token.ts'
import { digestForm, digestPage, findUser } from './identity.ts'
import { dependOnDrafts, leaveHoleForToken } from './nobody.ts'
import type { Services } from './services.ts'

/** What the state of a request needs of its post. */
export interface OwnPost extends DraftPost {
  readonly token: PostedToken
  /** Whether the action has succeeded, so that the draft which its form showed is no longer needed. */
  readonly isSaved: boolean
}

/** Drafts during one request. */
export class RequestState<Post extends OwnPost = OwnPost> implements RequestDrafts {
  readonly request: FastifyRequest
  readonly services: Services
  post: Post | undefined
  /** It exists if the browser has our cookie, or is about to get it. */
  visitor: Visitor | undefined
  /** The texts of this page's drafts, by their ids. */
  readonly bodies = new Map<string, Record<string, unknown>>()
  /** The tokens that this response has been given, by the digest of their form. */
  readonly tokens = new Map<string, string>()
  /** Whether a form has asked for this state. */
  hasForm = false
  /** Whether the response has been given a token or a draft, so that no cache may share it. */
  isPrivate = false
  readonly #onPrivate: (() => void) | undefined
  /** The kept files that have been opened, by their ids. A post may name one many times. */
  #opened: Map<string, Promise<File | undefined>> | undefined
  #page: string | undefined

  constructor(request: FastifyRequest, services: Services, onPrivate?: () => void) {
    this.#onPrivate = onPrivate
    this.request = request
    this.services = services
  }

  get page(): string {
    this.#page ??= digestPage(this.request)
    return this.#page
  }

  get user(): string {
    return findUser(this.request, this.services.settings)
  }

  getVisitor(): Visitor {
    this.visitor ??= new Visitor(this.services.storage)
    return this.visitor
  }

  /** Reads the drafts of this page now, because a template cannot wait for them. */
  async load(visitorIds: readonly string[]): Promise<void> {
    const visitor = new Visitor(this.services.storage, visitorIds)
    this.visitor = visitor
    await visitor.load()
    const own = [...visitor.drafts.values()].filter(({ page }) => page === this.page)
    const bodies = await Promise.all(own.map(({ id }) => visitor.readDraft(id)))
    for (const [index, { id }] of own.entries()) if (bodies[index]) this.bodies.set(id, bodies[index])
  }

  listDrafts(name: FormName): Draft[] {
    const nobody = findNobody(this.request.raw)
    if (nobody) dependOnDrafts(nobody, name)
    if (this.bodies.size === 0) return []
    const { user, post } = this
    const form = digestForm(name)
    const used = post?.isSaved ? [post.token.id, post.token.draft] : []
    // With this header, the script of `form.live()` asks for the draft of its own tab's token, and no other.
    const asked = this.request.headers['pagewright-draft']
    const tab = asked === undefined ? undefined : parseToken(this.services.keys, String(asked))
    const drafts = [...(this.visitor?.drafts.values() ?? [])]
      .filter((each) => asked === undefined || (tab !== undefined && isAmong(each, [tab.id, tab.draft])))
      .filter((each) => each.form === form && (each.user === '' || each.user === user))
      .filter((each) => this.bodies.has(each.id) && !isAmong(each, used))
      .sort((a, b) => b.endsAt - a.endsAt)
      .map((each) => ({
        id: nameDraft(each),
        isOnPurpose: each.isOnPurpose,
        body: this.bodies.get(each.id) as Draft['body'],
      }))
    if (drafts.length > 0) this.#markPrivate()
    return drafts
  }

  createToken(name: FormName, draft: Draft | undefined): string {
    const nobody = findNobody(this.request.raw)
    if (nobody) return leaveHoleForToken(nobody, name)
    const form = digestForm(name)
    const { post } = this
    const posted = post?.token.form === form && !post.isSaved ? post.token : undefined
    // We do not know yet what came of the first post, so the next one must still count as its repeat.
    const isUnsettled = post?.refusal === 'unavailable' || post?.refusal === 'stillSending'
    const own = posted && this.visitor?.drafts.get(posted.id)
    const carried = draft?.id ?? (own ? nameDraft(own) : posted?.draft) ?? ''
    const token =
      posted && isUnsettled
        ? posted.text
        : formatToken(this.services.keys, {
            id: createId(),
            page: posted?.page ?? this.page,
            form,
            user: this.user,
            draft: carried,
          })
    this.tokens.set(form, token)
    this.#markPrivate()
    return token
  }

  #markPrivate(): void {
    if (!this.isPrivate) this.#onPrivate?.()
    this.isPrivate = true
  }

  describeFile(text: string): { name: string; isKept: boolean } | undefined {
    const ticket = this.#openOwnTicket(text)
    return ticket && { name: ticket.name, isKept: isStillKept(ticket) }
  }

  async openFile(text: string): Promise<File | undefined> {
    const ticket = this.#openOwnTicket(text)
    if (ticket === undefined) return undefined
    this.#opened ??= new Map()
    const opening =
      this.#opened.get(ticket.id) ??
      readFile(this.services.storage, ticket).catch(
        (err) => void this.request.log.error({ err }, 'A kept file could not be opened.'),
      )
    this.#opened.set(ticket.id, opening)
    return opening
  }

  #openOwnTicket(text: string): Ticket | undefined {
    const ticket = openTicket(this.services.storage, this.visitor, text)
    return ticket?.user === '' || ticket?.user === this.user ? ticket : undefined
  }
}
