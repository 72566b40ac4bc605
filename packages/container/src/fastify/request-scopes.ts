import { OpenList, onDisconnect } from '@pagewright/core'
import type { FastifyInstance, FastifyRequest } from 'fastify'
import type { Scope } from '../scope/scope.ts'

/** How long a handler may keep using its services after the client has disconnected. */
const GRACE_MS = 30_000

/** A turn of the event loop. */
interface Turn {
  isOver: boolean
}

/** The scope of one request, and what decides when it closes. */
class RequestScope {
  readonly scope: Scope
  readonly #request: FastifyRequest
  readonly #forget: () => boolean
  /** If the client disconnects, the scope is closed as soon as both of these are true. */
  #hasResponded = false
  #isDisconnected = false
  #isClosed = false
  #stopListening: (() => void) | undefined
  #timer: NodeJS.Timeout | undefined
  #closing: Promise<void> | undefined

  constructor(root: Scope, request: FastifyRequest, open: OpenList<RequestScope>) {
    this.scope = root.forRequest(request)
    this.#request = request
    this.#forget = open.add(this)
  }

  watchConnection(): void {
    this.#stopListening = onDisconnect(this.#request.raw, () => this.closeAfterGrace())
  }

  markResponded(): void {
    this.#hasResponded = true
    if (this.#isDisconnected) void this.close()
  }

  /** A handler keeps running after a disconnect, and may still be using a service such as a transaction. */
  closeAfterGrace(): void {
    this.#isDisconnected = true
    if (this.#hasResponded) void this.close()
    else this.#timer = setTimeout(() => this.close(), GRACE_MS).unref()
  }

  /** Waits a turn, so that the `onResponse` hooks that run after ours can still use their services. */
  closeAfterTurn(): void {
    setImmediate(() => this.close())
  }

  close(): Promise<void> | undefined {
    if (this.#isClosed) return this.#closing
    this.#isClosed = true
    clearTimeout(this.#timer)
    this.#stopListening?.()
    const disposing = this.scope.close((err, message) => this.#request.log.error({ err }, message))
    if (disposing) this.#closing = disposing.then(() => void this.#forget())
    else this.#forget()
    return this.#closing
  }
}

/** Creates a scope for a request on first use, and closes it when the request ends, even if the client disconnects. */
export function addRequestScopes(app: FastifyInstance, root: Scope) {
  // Each container has keys of its own, because a request may pass through several.
  const SCOPE = Symbol('scope')
  const FINISHED_IN = Symbol('finishedIn')
  type Request = FastifyRequest & { [SCOPE]?: RequestScope | null; [FINISHED_IN]?: Turn | null }
  const open = new OpenList<RequestScope>()
  let turn: Turn = { isOver: true }

  /** The requests that finish without a scope share one immediate for each turn. */
  function getTurn(): Turn {
    if (turn.isOver) {
      turn = { isOver: false }
      setImmediate(() => {
        turn.isOver = true
      })
    }
    return turn
  }

  function openScope(request: Request): RequestScope {
    const entry = new RequestScope(root, request, open)
    const finishedIn = request[FINISHED_IN]
    if (!finishedIn) entry.watchConnection()
    // Code may first use the container long after the response has finished. No hook will close that scope, so start
    // the grace period now instead of waiting for a keep-alive connection to close.
    else if (finishedIn.isOver) entry.closeAfterGrace()
    else entry.closeAfterTurn()
    request[SCOPE] = entry
    return entry
  }

  app.decorateRequest(SCOPE, null)
  app.decorateRequest(FINISHED_IN, null)

  app.addHook('onSend', (request: Request, _reply, _payload, done) => {
    request[SCOPE]?.markResponded()
    done()
  })

  app.addHook('onResponse', (request: Request, _reply, done) => {
    const entry = request[SCOPE]
    if (entry) entry.closeAfterTurn()
    else request[FINISHED_IN] = getTurn()
    done()
  })

  return {
    getScope: (request: FastifyRequest): Scope => ((request as Request)[SCOPE] ?? openScope(request)).scope,
    closeAll: () => Promise.all(open.list().map((each) => each.close())),
  }
}
