// What the plugins and the Express adapter note about one request, for each other.
import type { IncomingMessage, ServerResponse } from 'node:http'

const NOTES = Symbol.for('pagewright.request')

/** The limit of body that an upload was over. */
export interface Oversize {
  readonly limit: 'fileSize' | 'files' | 'uploadSize'
  readonly max: number
  /** Whether something has tried to read the file that stands in for the upload. */
  wasRead?: boolean
}

export interface Visitor {
  readonly user: string | undefined
  /** Differs for each login, and tells nothing about the user or the session. */
  readonly login: string | undefined
  /** When the user logged in. */
  readonly loggedInAt: number | undefined
  /** The previous `login` in this browser, if that ended without a logout: it expired, was revoked, or was repeated. */
  readonly lapsedLogin: string | undefined
  /** Stays the same for as long as the visitor's session does. It must not be shown. */
  readonly session: string | undefined
}

/** A request that the cache has made, to store its response. It has nothing of any visitor. */
export interface Nobody {
  /**
   * Notes that the render has looked at something, which `reason` names. A request for which `differs` is true then gets
   * a render of its own. `id` tells apart several tests with one reason. The function stays in memory with the page.
   */
  dependOn(reason: string, differs: (request: object) => boolean, id?: string): void
  /** Returns text to print, which `fill` replaces in each response. */
  leaveHole(fill: (request: object) => string): string
  /** Keeps the response out of the cache. Those who wait for it still get it. */
  forbidStoring(): void
  /** Ends the request, because nothing is going to answer it. */
  abandon(): void
}

/** One `guard()` that has let the request through. */
export interface GuardPass {
  readonly guard: object
  readonly values: object
  /** The middleware of the page that is, or has, the guard. */
  layer: object | undefined
}

export interface GuardNotes {
  readonly passes: GuardPass[]
  /** The merged values for templates, and what `request.is404` was when they were chosen. */
  shown: { readonly values: Record<string, unknown>; readonly is404: boolean } | undefined
  /** Grows whenever the app asks a guard for its values. */
  reads: number
}

export interface RequestNotes {
  /** Set by cache. See `findNobody`. */
  nobody: Nobody | undefined
  /** Set by session. See `findVisitor`. `reads` grows whenever the app looks into the session. */
  session: { describeVisitor(): Visitor; readonly reads: number } | undefined
  /** Set by pages. See `findGuardValues`. */
  guards: GuardNotes | undefined
  /** Set while an action or drafts needs the request's uploads, which body then keeps even if the visitor has left. */
  usesUploads: Promise<unknown> | undefined
  /** Set by pages for a post whose form can show that a file was over a limit. It words that for the visitor. */
  explainOversize: ((oversize: Oversize) => string) | undefined
  /** Set by body. See `isOversized`. */
  oversized: Map<File, Oversize> | undefined
  /** The path that Express has removed from the URL, if it has mounted the app. */
  mountPath: string | undefined
  /** Set when the code of a page with `fragment` runs for htmx or a Turbo frame. */
  redirectMovesWindow: boolean
  /** Set by forms when it prints a password field. Session then keeps the page out of the back/forward cache. */
  hasPasswordField: boolean
  /** Whether the app's code goes on running after the headers have been sent. */
  isStreaming: boolean
  /** Exists once something has asked for the request's signal. See `getAbortSignal`. */
  abortController: AbortController | undefined
  /** Set by session. Pages calls it before it renders a page again, so that no flash message is lost. */
  onRenderDiscarded: (() => void) | undefined
}

type NotedRequest = IncomingMessage & { [NOTES]?: RequestNotes }

/** Node's request inside Fastify's, for code that takes any object as its request. */
export function findRawRequest(request: object | undefined): IncomingMessage | undefined {
  return (request as { raw?: IncomingMessage } | undefined)?.raw
}

/** For reading. Most requests have no notes, and this creates none. */
export function findNotes(request: IncomingMessage): Readonly<RequestNotes> | undefined {
  return (request as NotedRequest)[NOTES]
}

export function getNotes(request: NotedRequest): RequestNotes {
  request[NOTES] ??= {
    nobody: undefined,
    session: undefined,
    guards: undefined,
    usesUploads: undefined,
    explainOversize: undefined,
    oversized: undefined,
    mountPath: undefined,
    redirectMovesWindow: false,
    hasPasswordField: false,
    isStreaming: false,
    abortController: undefined,
    onRenderDiscarded: undefined,
  }
  return request[NOTES]
}

/** `res.locals`, if the request has come through `mount()`. */
export function findExpressLocals(response: ServerResponse & { locals?: object }): object | undefined {
  return response.locals && findNotes(response.req)?.mountPath !== undefined ? response.locals : undefined
}
