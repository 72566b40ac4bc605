// An error that we raise inside the app's promises, by aborting a signal for example, can land in one that has no handler.
// Node would then end the process, and so would an app's own `unhandledRejection` listener. So `process.emit` is wrapped,
// and keeps back the events of those errors. Every other event passes through, and Node deals with it as before.
import { types } from 'node:util'

/** Marks such an error, and the wrapper. */
const HARMLESS: unique symbol = Symbol.for('pagewright.harmless')

type Report = (error: unknown) => void

/** The part of a logger that an abort uses. */
export interface AbortLog {
  info?(details: { err: unknown }, message: string): void
}

/** All copies of core share one wrapper, which carries this under `HARMLESS`. */
interface Claims {
  /** While it is set, all code that runs was started by an abort. */
  reportAll: Report | undefined
  /** Set in the turn of the event loop in which code has found one of our signals aborted. */
  reportRefusals: Report | undefined
  /** The promises whose rejection was kept back. */
  readonly promises: WeakSet<object>
}
type Emit = ((this: unknown, event: unknown, ...args: unknown[]) => boolean) & { [HARMLESS]?: Claims }
type Marked = Error & { [HARMLESS]: Report }

const FATAL_EVENTS: unknown[] = ['unhandledRejection', 'uncaughtException', 'uncaughtExceptionMonitor']
/** How many errors are read in a chain of causes. */
const MAX_CAUSES = 100

/** Keeps `error`, and any error that it causes, from ending the process. `report` gets those that nothing handled. */
export function makeHarmless<T extends Error>(error: T, report: Report = ignore): T {
  getClaims()
  return Object.defineProperty(error, HARMLESS, { value: report })
}

/**
 * Aborts in the next turn of the event loop. Nothing that fails because of it ends the process. `log` gets the
 * unhandled errors that do not name the abort as their cause.
 */
export function abortHarmlessly(controller: AbortController, message: string, log: AbortLog | undefined): void {
  let claims: Claims
  // Between two immediates Node runs only the ticks and promise jobs that the first has started, and reports their rejections.
  setImmediate(() => {
    claims = getClaims()
    claims.reportAll = createReport(message, log)
    abortNow(controller, message, log)
  })
  setImmediate(() => {
    claims.reportAll = undefined
  })
}

/** Aborts at once, which is safe for a signal that has no listeners yet. */
export function abortNow(controller: AbortController, message: string, log: AbortLog | undefined): void {
  if (hasAborted(controller.signal)) return
  // A driver such as node-redis refuses an aborted signal with an error of its own, which does not name its cause.
  function expectRefusal(): true {
    const claims = getClaims()
    if (claims.reportRefusals === undefined) setImmediate(() => Object.assign(claims, { reportRefusals: undefined }))
    claims.reportRefusals = createReport(message, log)
    return true
  }
  controller.abort(makeHarmless(new DOMException(message, 'AbortError')))
  Object.defineProperty(controller.signal, 'aborted', { get: expectRefusal })
}

function createReport(message: string, log: AbortLog | undefined): Report {
  return (err) => log?.info?.({ err }, `${message} That made other work fail.`)
}

/** Our own code asks this way, because reading `aborted` is taken for a driver that is about to refuse the signal. */
export function hasAborted(signal: AbortSignal | undefined): boolean {
  return signal?.reason !== undefined
}

/** Whether `error` comes from `abortHarmlessly`. It is then no failure of the app, and is not worth logging. */
export function isCausedByAbort(error: unknown): boolean {
  return findMarked(error)?.name === 'AbortError'
}

function getClaims(): Claims {
  const host = process as unknown as { emit: Emit }
  const { emit } = host
  if (emit[HARMLESS]) return emit[HARMLESS]

  const claims: Claims = { reportAll: undefined, reportRefusals: undefined, promises: new WeakSet() }
  function emitUnlessHarmless(this: unknown, event: unknown, ...args: unknown[]): boolean {
    const [error, promise] = args
    // Node warns of a handler that comes late, unless a listener takes this event.
    if (event === 'rejectionHandled' && claims.promises.has(error as object)) return true
    const report = FATAL_EVENTS.includes(event) ? findReport(error, claims) : undefined
    if (report === undefined) return emit.call(this, event, ...args)
    if (event === 'unhandledRejection') claims.promises.add(Object(promise))
    if (event !== 'uncaughtExceptionMonitor') report(error)
    return true
  }
  host.emit = Object.assign(emitUnlessHarmless, { [HARMLESS]: claims })
  return claims
}

function findReport(error: unknown, { reportAll, reportRefusals }: Claims): Report | undefined {
  return findMarked(error)?.[HARMLESS] ?? reportAll ?? (reportRefusals && isRefusal(error) ? reportRefusals : undefined)
}

/** An error that speaks of an abort, and that no other signal has caused. */
function isRefusal(error: unknown): boolean {
  if (!types.isNativeError(error) || error instanceof DOMException || error.cause !== undefined) return false
  return /abort|cancel/i.test(`${error.name} ${error.message}`)
}

/** Looks at the error itself, at its causes, and at the signal that axios keeps in its errors. */
function findMarked(thrown: unknown): Marked | undefined {
  const found = new Set([thrown])
  try {
    for (const each of found) {
      if (found.size > MAX_CAUSES) break
      if (typeof each !== 'object' || each === null || types.isProxy(each)) continue
      if (HARMLESS in each && typeof each[HARMLESS] === 'function') return each as Marked
      const { cause, errors, code, config } = each as Error & { errors?: unknown; code?: unknown; config?: RequestInit }
      found.add(cause)
      if (Array.isArray(errors)) found.add(errors[0])
      if (code === 'ERR_CANCELED') found.add(config?.signal?.reason)
    }
  } catch {
    // A getter of somebody else's error has thrown, so the error is not ours.
  }
  return undefined
}

function ignore(): void {}
