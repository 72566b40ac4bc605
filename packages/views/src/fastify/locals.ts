import { findExpressLocals, findPromisesInData, onClose } from '@pagewright/core'
import type { FastifyInstance, FastifyReply } from 'fastify'
import { logIfUnobserved } from '../promises/rejections.ts'
import type { Settings } from '../settings/settings.ts'

type Locals = FastifyReply['locals']

const SLOT = Symbol('locals')
const IS_SEARCH_DUE = Symbol('isSearchDue')
type Holder = FastifyReply & { [SLOT]?: Locals | null; [IS_SEARCH_DUE]?: boolean }

const RESOLVED = Promise.resolve()

/** `reply.locals` is created on first use, so that routes without views do not pay for a hook. */
export function decorateLocals(app: FastifyInstance): void {
  app.decorateReply(SLOT, null)
  app.decorateReply(IS_SEARCH_DUE, false)
  app.decorateReply('locals', {
    getter() {
      const reply = this as Holder
      searchSoon(reply)
      reply[SLOT] ??= {} as Locals
      return reply[SLOT]
    },
    setter(locals) {
      searchSoon(this)
      ;(this as Holder)[SLOT] = locals
    },
  })
}

/**
 * Reads `reply.locals` without creating it. The app may have decorated the reply with its own `locals`. Under Express,
 * `res.locals` fills in the names that mean nothing else: it is written for other templates, and must not hide a helper.
 */
export function readLocals(reply: Holder, { helpers, defaultContext }: Settings): Locals | null | undefined {
  const own = reply[SLOT] === undefined ? reply.locals : reply[SLOT]
  const fromExpress = findExpressLocals(reply.raw)
  if (fromExpress === undefined) return own
  const isFree = ([name]: [string, unknown]) => !helpers.get(name) && !Object.hasOwn(defaultContext ?? {}, name)
  return { ...Object.fromEntries(Object.entries(fromExpress).filter(isFree)), ...own } as Locals
}

/**
 * Code that accesses the locals may store a promise there, which can reject long before a render, or without one. This
 * looks for such promises in a microtask, after that code has run.
 */
function searchSoon(reply: Holder): void {
  if (reply[IS_SEARCH_DUE]) return
  reply[IS_SEARCH_DUE] = true
  RESOLVED.then(() => {
    reply[IS_SEARCH_DUE] = false
    findPromisesInData(reply[SLOT], {
      add: (promise) => logIfUnobserved(promise, reply.log, () => waitForEnd(reply)),
    })
  })
}

function waitForEnd({ raw }: FastifyReply): Promise<void> | undefined {
  return raw.writableEnded ? undefined : new Promise((resolve) => onClose(raw, resolve))
}
