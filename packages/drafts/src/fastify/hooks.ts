import {
  DRAFTS,
  type Drafts,
  discardResponse,
  findFormLocale,
  findNobody,
  findNotes,
  forbidSharing,
  type HeaderValues,
  isPlainlyPrivate,
  isPlainObject,
  isResponse,
  markAsSent,
  removeHeader,
  reviseHeaders,
} from '@pagewright/core'
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify'
import { describeSent } from '../request/outcome.ts'
import type { Post } from '../request/post.ts'
import { RequestState } from '../request/request-state.ts'
import type { Services } from '../request/services.ts'
import { readVisitorIds, writeVisitorId } from './cookie.ts'
import { writeNotKeptPage } from './not-kept-page.ts'
import { findToken, receivePost, startPost } from './receive.ts'
import { checkHasRoutes } from './registration.ts'

const STATE = Symbol('drafts')
const REPLY = Symbol('reply')
type State = RequestState<Post>
type Holder = FastifyRequest & { [STATE]: State | null; [REPLY]: FastifyReply | null }

/** The values of `Sec-Fetch-Dest` for what cannot hold a form. */
const ASSET = /^(?:script|style|image|font|audio|video|track|manifest|\w*worker)$/

const UNREAD =
  "Drafts cannot see the fields of this post, so it can act twice, and nothing of it is kept. Use @pagewright/body, or give @fastify/multipart attachFieldsToBody: 'keyValues'."

const isMultipart = ({ headers }: FastifyRequest) => headers['content-type']?.startsWith('multipart/')

/** The hooks are synchronous for a request that has neither our cookie nor a token. */
export function addDraftHooks(app: FastifyInstance, services: Services): void {
  function open(request: object): State {
    const holder = request as Holder
    // A reply that is hijacked never reaches `onSend`.
    holder[STATE] ??= new RequestState(holder, services, () => {
      if (holder[REPLY]) reviseHeaders(holder[REPLY], keepFromCaches)
    })
    return holder[STATE]
  }
  function openForForm(request: object): State {
    const state = open(request)
    state.hasForm = true
    return state
  }
  const contract: Drafts = { open: openForForm }
  app.decorate(DRAFTS, contract).decorateRequest(STATE, null).decorateRequest(REPLY, null)
  app.decorateRequest(DRAFTS, { getter: () => contract })

  function receiveDrafts(request: FastifyRequest, reply: FastifyReply, done: (error?: Error) => void): void {
    ;(request as Holder)[REPLY] = reply
    // The cache would count a look at the cookies as the page's own.
    if (findNobody(request.raw)) return void done()
    const token = findToken(request, services)
    const visitorIds = readVisitorIds(request)
    if (token === undefined && (visitorIds === undefined || ASSET.test(String(request.headers['sec-fetch-dest']))))
      return void done()

    const state = open(request)
    const post = token && startPost(state, reply, token)
    async function receive(): Promise<boolean> {
      if (visitorIds) await loadDrafts(state)
      return post ? receivePost(post, reply) : false
    }
    receive().then((isAnswered) => isAnswered || done(), done)
  }
  // This hook comes before those in which apps check a login, and is the first that has the body.
  app.addHook('preValidation', receiveDrafts)
  checkHasRoutes(app, receiveDrafts)

  // `@fastify/multipart` reads the body in a `preValidation` hook of its own, which may come after ours.
  app.addHook('preHandler', (request, reply, done) => {
    if (isMultipart(request) && !(request as Holder)[STATE]?.post && findToken(request, services))
      receiveDrafts(request, reply, done)
    else done()
  })

  let hasWarned = false
  function warnIfUnread({ request, post, hasForm }: State): void {
    if (hasWarned || post || !hasForm || !isMultipart(request)) return
    hasWarned = request.body === undefined || (isPlainObject(request.body) && isPlainObject(request.body._token))
    if (hasWarned) request.log.warn(UNREAD)
  }

  app.addHook('onError', (request, _reply, _error, done) => {
    const post = (request as Holder)[STATE]?.post
    if (post) post.hasError = true
    done()
  })

  app.addHook('onSend', (request, reply, payload, done) => {
    // A hook that comes before ours may have turned the post away.
    const token = (request as Holder)[STATE] ? undefined : findToken(request, services)
    const state = token ? open(request) : (request as Holder)[STATE]
    if (!state) return done()
    warnIfUnread(state)
    const needsRevising = state.isPrivate ? !(request as Holder)[REPLY] : mayPrintLater(state, payload)
    if (needsRevising) reviseHeaders(reply, keepFromCaches)
    const work = token ? finishEarly(state, startPost(state, reply, token), payload) : finish(state, payload)
    if (work === undefined && !state.post?.isLost) {
      addCookie(state, reply)
      return done()
    }

    const release = markAsSent(reply, payload)
    Promise.resolve(work)
      .finally(release)
      .then(() => {
        addCookie(state, reply)
        done(null, state.post?.isLost || state.post?.isStranded ? showNotKept(reply, payload, state.post) : payload)
      })
      // `done()` goes on to send the response, which can throw. Fastify cannot catch that inside our promise.
      .catch(done)
  })
}

/** A stream can print its form after the headers have left. */
function mayPrintLater({ request, hasForm }: State, payload: unknown): boolean {
  const isStream = typeof payload === 'object' && payload !== null && !(payload instanceof Uint8Array)
  return findNotes(request.raw)?.isStreaming || (hasForm && isStream && !isResponse(payload))
}

function finish(state: State, payload: unknown): Promise<unknown> | undefined {
  const { post, visitor, services, request } = state
  const work = post?.finish(payload)
  const hasUnowned = visitor !== undefined && [...visitor.drafts.values()].some(({ user }) => user === '')
  if (!hasUnowned || state.user === '') return work
  const giving = Promise.resolve(work).then(() => visitor.giveDraftsTo(state.user))
  return services.watch(giving, request.log, 'Drafts could not be given to the user who has logged in.')
}

/** Does what the first hook would have done. The claim tells whether the post has been saved already. */
async function finishEarly(state: State, post: Post, payload: unknown): Promise<unknown> {
  await loadDrafts(state)
  await post.claim(state.request.body as Record<string, unknown>)
  return post.finish(payload)
}

async function loadDrafts(state: State): Promise<void> {
  const { request, services } = state
  const visitorIds = readVisitorIds(request)
  if (visitorIds)
    await services.watch(state.load(visitorIds), request.log, 'The drafts of a visitor could not be read.')
}

function addCookie({ visitor, services }: State, reply: FastifyReply): void {
  if (!visitor?.main.needsCookie) return
  visitor.main.needsCookie = false
  writeVisitorId(reply, visitor.main.id, services.settings.maxAge)
}

/** Two visitors, or two visits, must never get the same token, or the second post would count as a repeat. */
function keepFromCaches(headers: HeaderValues): HeaderValues | undefined {
  if (isPlainlyPrivate(headers)) return undefined
  const changes = forbidSharing(headers)
  const value = String(changes['cache-control'])
  const mayBeFresh = /max-age|stale-|immutable/i.test(value) || headers['last-modified'] !== undefined
  return mayBeFresh && !/no-store/i.test(value) ? { ...changes, 'cache-control': 'private, no-cache' } : changes
}

function showNotKept(reply: FastifyReply, payload: unknown, { isStranded }: Post): string {
  const { request } = reply
  const { location, status } = describeSent(reply, payload)
  discardResponse(reply, payload, isStranded ? status : 503)
  for (const name of ['hx-redirect', 'hx-location', 'hx-refresh', 'content-length']) removeHeader(reply, name)
  reply.type('text/html; charset=utf-8').header('cache-control', 'no-store')
  const body = request.body as Record<string, unknown>
  return writeNotKeptPage(body, isStranded ? 'gone' : 'notKept', isStranded ? '/' : location, findFormLocale(request))
}
