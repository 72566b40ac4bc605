import { interceptReply, toArray } from '@pagewright/core'
import type { FastifyReply } from 'fastify'

const HEADER = 'server-timing'
/** Longer lists are cut, because proxies refuse a response with more than a few kilobytes of headers. */
const MAX_METRICS = 30
const MAX_NAME_LENGTH = 60

/** Adds up the time of one step. That of middleware is paused while what it wraps is running. */
export class Stopwatch {
  #total = 0
  #since: number | undefined = performance.now()
  #hasStopped = false

  pause(): void {
    this.#total = this.read()
    this.#since = undefined
  }

  resume(): void {
    if (!this.#hasStopped) this.#since ??= performance.now()
  }

  stop(): void {
    this.pause()
    this.#hasStopped = true
  }

  read(): number {
    return this.#total + (this.#since === undefined ? 0 : performance.now() - this.#since)
  }
}

/** Writes a `Server-Timing` header when the reply is sent, after any metrics that the app has put there itself. */
export class ServerTiming {
  readonly #metrics: { readonly step: string; readonly name: string; readonly stopwatch: Stopwatch }[] = []
  #written: string | undefined

  constructor(reply: FastifyReply) {
    interceptReply(reply, 'send', (args, passOn) => {
      if (!reply.raw.headersSent) this.#write(reply)
      return passOn(args)
    })
  }

  start(step: string, name: string): Stopwatch {
    const stopwatch = new Stopwatch()
    if (this.#metrics.length < MAX_METRICS) this.#metrics.push({ step, name, stopwatch })
    return stopwatch
  }

  /** After an error the reply is sent a second time, with the steps of the error page. */
  #write(reply: FastifyReply): void {
    if (this.#metrics.length === 0) return
    const others = toArray(reply.getHeader(HEADER) ?? []).filter((value) => value !== this.#written)
    // Browsers' tools show the description in place of the metric's name, so it repeats that name.
    this.#written = this.#metrics
      .map(({ step, name, stopwatch }) => `${step};dur=${stopwatch.read().toFixed(1)};desc="${step} ${encode(name)}"`)
      .join(', ')
    reply.header(HEADER, others.length === 0 ? this.#written : [...others, this.#written])
  }
}

/** A file name may have any character, and a quoted string in a header only some. */
function encode(name: string): string {
  const toEscapes = (text: string) => Buffer.from(text).toString('hex').toUpperCase().replace(/../g, '%$&')
  return name.replace(/[^ !#-[\]-~]+/g, toEscapes).slice(0, MAX_NAME_LENGTH)
}
