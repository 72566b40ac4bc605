import type { FastifyInstance, FastifyRequest } from 'fastify'
import type { Scope } from './scope.ts'

/** How long a handler may go on using its services after the visitor has left. */
const GRACE_MS = 30_000

const IS_OVER = Symbol('isOver')
type Request = FastifyRequest & { [IS_OVER]?: boolean }

interface Lease {
  readonly scope: Scope
  /** Whether the handler has given its answer, and whether the connection has closed. Both together end it. */
  hasAnswered: boolean
  isGone: boolean
  end(): Promise<void>
}

/** Gives each request that asks a scope of its own, and ends it with the request, however that ends. */
export function scopeRequests(app: FastifyInstance, root: Scope) {
  const leases = new WeakMap<FastifyRequest, Lease>()
  const open = new Set<Lease>()

  function lease(request: Request): Lease {
    const { socket } = request.raw
    let timer: NodeJS.Timeout | undefined
    let ending: Promise<void> | undefined

    // A handler runs on after a disconnect, and its transaction must not be closed under it.
    function onGone(): void {
      own.isGone = true
      if (own.hasAnswered) void own.end()
      else timer = setTimeout(own.end, GRACE_MS).unref()
    }

    const own: Lease = {
      scope: root.forRequest(request),
      hasAnswered: false,
      isGone: false,
      end() {
        clearTimeout(timer)
        socket?.off('close', onGone)
        const report = (err: unknown, message: string) => request.log.error({ err }, message)
        ending ??= own.scope.close(report).then(() => void open.delete(own))
        return ending
      },
    }
    // Work that outlasts its response must not keep services for as long as the visitor keeps the connection.
    if (socket?.destroyed || request[IS_OVER]) onGone()
    else socket?.once('close', onGone)
    leases.set(request, own)
    open.add(own)
    return own
  }

  if (!app.hasRequestDecorator(IS_OVER)) app.decorateRequest(IS_OVER, false)

  app.addHook('onSend', (request, _reply, _payload, done) => {
    const own = leases.get(request)
    if (own) own.hasAnswered = true
    if (own?.isGone) void own.end()
    done()
  })

  app.addHook('onResponse', (request: Request, _reply, done) => {
    // The app's own onResponse hooks, which may come after this one, still find their services.
    setImmediate(() => {
      request[IS_OVER] = true
      leases.get(request)?.end()
    })
    done()
  })

  return {
    scopeOf: (request: FastifyRequest): Scope => (leases.get(request) ?? lease(request)).scope,
    endAll: () => Promise.all([...open].map((each) => each.end())),
  }
}
