// Measures and publishes the steps of a request. A request that nobody watches has no `Steps`, and pays nothing more.
import { findNobody } from '@pagewright/core'
import type { FastifyReply, FastifyRequest } from 'fastify'
import type { Next } from '../page/middleware.ts'
import { channel, type PageStep, traceStep } from './channel.ts'
import { ServerTiming } from './server-timing.ts'

/** An error page adds to the steps of the page that has failed. */
const STEPS = Symbol('steps')
type Holder = FastifyRequest['raw'] & { [STEPS]?: Steps }

export class Steps {
  readonly #reply: FastifyReply
  readonly #header: ServerTiming | undefined

  constructor(reply: FastifyReply, sendsHeader: boolean) {
    this.#reply = reply
    // The cache would store the header with the page.
    this.#header = sendsHeader && !findNobody(reply.request.raw) ? new ServerTiming(reply) : undefined
  }

  run<T>(step: PageStep['step'], name: string, run: () => T): T {
    const stopwatch = this.#header?.start(step, name)
    return traceStep(this.#createMessage(step, name), run, () => stopwatch?.stop())
  }

  /** On the channel, middleware lasts as long as what it wraps. The header has its own time alone. */
  runMiddleware<T>(name: string, inner: Next | undefined, run: (inner: Next | undefined) => T): T {
    const stopwatch = this.#header?.start('middleware', name)
    async function runInner(): Promise<unknown> {
      stopwatch?.pause()
      try {
        return await inner?.()
      } finally {
        stopwatch?.resume()
      }
    }
    const message = this.#createMessage('middleware', name)
    return traceStep(
      message,
      () => run(inner && runInner),
      () => stopwatch?.stop(),
    )
  }

  #createMessage(step: PageStep['step'], name: string): PageStep {
    return { step, name, request: this.#reply.request, reply: this.#reply }
  }
}

export function findSteps(reply: FastifyReply, sendsHeader: boolean): Steps | undefined {
  if (!sendsHeader && !channel.hasSubscribers) return undefined
  const raw = reply.request.raw as Holder
  raw[STEPS] ??= new Steps(reply, sendsHeader)
  return raw[STEPS]
}

export function runStep<T>(
  { steps }: { readonly steps?: Steps | undefined },
  step: PageStep['step'],
  name: string,
  run: () => T,
): T {
  return steps === undefined ? run() : steps.run(step, name, run)
}
