import { onDisconnect } from '@pagewright/core'
import type { FastifyInstance, FastifyRequest } from 'fastify'
import type { Scope } from '../scope/scope.ts'

/** How long a handler may keep using its services after the client has disconnected. */
const GRACE_MS = 30_000

const IS_FINISHED = Symbol('isFinished')
type Request = FastifyRequest & { [IS_FINISHED]?: boolean }

interface RequestScope {
  readonly scope: Scope
  /** If the client disconnects, the scope is closed as soon as both of these are true. */
  hasResponded: boolean
  isDisconnected: boolean
  close(): Promise<void>
}

/** Creates a scope for a request on first use, and closes it when the request ends, even if the client disconnects. */
export function addRequestScopes(app: FastifyInstance, root: Scope) {
  const scopes = new WeakMap<FastifyRequest, RequestScope>()
  const open = new Set<RequestScope>()

  function openScope(request: Request): RequestScope {
    let stopListening: (() => void) | undefined
    let timer: NodeJS.Timeout | undefined
    let closing: Promise<void> | undefined

    // A handler keeps running after a disconnect, and may still be using a service such as a transaction.
    function closeSoon(): void {
      entry.isDisconnected = true
      if (entry.hasResponded) void entry.close()
      else timer = setTimeout(entry.close, GRACE_MS).unref()
    }

    const entry: RequestScope = {
      scope: root.forRequest(request),
      hasResponded: false,
      isDisconnected: false,
      close() {
        clearTimeout(timer)
        stopListening?.()
        const report = (err: unknown, message: string) => request.log.error({ err }, message)
        closing ??= entry.scope.close(report).then(() => void open.delete(entry))
        return closing
      },
    }
    // Code may first use the container after the response has finished. No hook will close that scope, so start the
    // grace period now instead of waiting for a keep-alive connection to close.
    if (request[IS_FINISHED]) closeSoon()
    else stopListening = onDisconnect(request.raw, closeSoon)
    scopes.set(request, entry)
    open.add(entry)
    return entry
  }

  if (!app.hasRequestDecorator(IS_FINISHED)) app.decorateRequest(IS_FINISHED, false)

  app.addHook('onSend', (request, _reply, _payload, done) => {
    const entry = scopes.get(request)
    if (entry) entry.hasResponded = true
    if (entry?.isDisconnected) void entry.close()
    done()
  })

  app.addHook('onResponse', (request: Request, _reply, done) => {
    // Wait a turn, so that `onResponse` hooks that run after this one can still use their services.
    setImmediate(() => {
      request[IS_FINISHED] = true
      scopes.get(request)?.close()
    })
    done()
  })

  return {
    getScope: (request: FastifyRequest): Scope => (scopes.get(request) ?? openScope(request)).scope,
    closeAll: () => Promise.all([...open].map((each) => each.close())),
  }
}
