// Decides what becomes of a render for nobody: a page for the cache, an answer only for those who wait, or neither.
import { addVary } from '@pagewright/core'
import type { FastifyReply } from 'fastify'
import { always, type Difference, lacksNonce } from '../nobody/differences.ts'
import type { Answer, NobodyRender } from '../nobody/render.ts'
import type { Lifetime } from '../options.ts'
import { type Filler, storeBody } from '../response/body.ts'
import { isWorthCompressing } from '../response/compress.ts'
import { findNonces } from '../response/nonces.ts'
import type { HeaderValue, StoredResponse } from '../response/send.ts'
import type { Rendered } from '../store/store.ts'

export interface Page {
  /** It is missing if every visitor differs. */
  readonly response: StoredResponse | undefined
  differences: readonly Difference[]
  /** Why it was not stored. */
  readonly refusal: string | undefined
}

export interface PageRules {
  readonly lifetime: Lifetime
  readonly maxBytes: number
  readonly compresses: boolean
}

/** For how long it is remembered that a page cannot be stored, so that not every request costs two renders. */
const PASS_MS = 10_000
/** A shorter one could be a part of the page's own text. */
const MIN_NONCE_LENGTH = 8
const OF_THE_MESSAGE = /^(?:content-length|transfer-encoding|connection|keep-alive|date|vary|cache-status)$/

export async function toPage(answer: Answer | string, nobody: NobodyRender, rules: PageRules): Promise<Rendered<Page>> {
  const { lifetime, maxBytes } = rules
  if (typeof answer === 'string') return pass(answer, lifetime)
  const { reply, payload, error, status } = answer
  if (reply.hasHeader('set-cookie')) return pass('sets a cookie', lifetime)
  if (answer.after['content-encoding'] !== undefined) return pass('encoded', lifetime)
  if (payload !== undefined && payload.length > maxBytes) return pass('size', lifetime)

  let headers = listOwnHeaders(answer)
  const holes = findHoles(answer, nobody, JSON.stringify(headers))
  if (holes === undefined) return pass('nonce', lifetime)
  const control = String(headers.find(([name]) => name === 'cache-control')?.[1])
  const compresses =
    rules.compresses &&
    !/no-transform/i.test(control) &&
    isWorthCompressing(answer.after['content-type'], payload?.length ?? 0)
  const body = payload === undefined ? undefined : await storeBody(payload, holes, compresses)
  if (body?.hasHoles) headers = headers.filter(([name]) => name !== 'etag' && name !== 'last-modified')

  const differences = nobody.dependencies.list()
  const forNonces = [...answer.nonces].filter(([nonce]) => holes.has(nonce))
  for (const [, read] of forNonces) differences.push({ reason: 'nonce', differs: lacksNonce(read) })
  const size = (body?.size ?? 0) + nobody.dependencies.size + 4 * JSON.stringify(headers).length
  if (size > maxBytes) return pass('size', lifetime)

  const isGood = body !== undefined && status === 200 && reply.statusCode === 200
  const forbids = !nobody.fill.mayBeKept || /no-store/i.test(String(headerChange(answer, 'cache-control')))
  const refusal = isGood ? (forbids ? 'no-store' : undefined) : `status ${reply.statusCode}`
  const response = { status, headers, vary: findVary(reply, compresses), body, error }
  const outcome = refusal === undefined ? 'keep' : reply.statusCode >= 500 ? 'failed' : 'drop'
  return { value: { response, differences, refusal }, size, outcome, lifetime }
}

export const differFromAll = (reason: string): Difference[] => [{ reason, differs: always }]

function pass(reason: string, { maxAge }: Lifetime): Rendered<Page> {
  const value = { response: undefined, differences: differFromAll(reason), refusal: reason }
  return { value, size: 0, outcome: 'keep', lifetime: { maxAge: Math.min(maxAge, PASS_MS), stale: 0 } }
}

function headerChange({ before, after }: Answer, name: string): unknown {
  return String(before[name]) === String(after[name]) ? undefined : after[name]
}

function listOwnHeaders({ reply, before, after, payload }: Answer): [string, HeaderValue | undefined][] {
  // The session plugin sets these in `onSend` if the render has used the session or printed a password field, which no hit does.
  const control = payload === undefined ? undefined : reply.getHeader('cache-control')
  const isDefault = control === 'private' || control === 'no-store'
  const own = { ...after, 'cache-control': after['cache-control'] ?? (isDefault ? control : undefined) }
  const read = (name: string) => (own as Record<string, HeaderValue | undefined>)[name]
  return Object.keys({ ...before, ...own })
    .filter((name) => !OF_THE_MESSAGE.test(name) && String(before[name]) !== String(read(name)))
    .map((name) => [name, read(name)])
}

/** The whole header as it was sent, because plugins add to it at the end for what the render has read. */
function findVary(reply: FastifyReply, compresses: boolean): string | undefined {
  let vary = reply.getHeader('vary')
  if (compresses) addVary({ getHeader: () => vary, header: (_, value) => (vary = value) }, 'Accept-Encoding')
  return vary === undefined ? undefined : String(vary).replace(/\s*,\s*/g, ', ')
}

/** Gives `undefined` if the response has a nonce or a token that could not be replaced. */
function findHoles(answer: Answer, nobody: NobodyRender, headers: string): Map<string, Filler> | undefined {
  const { reply, payload = '', nonces } = answer
  const holes = new Map(nobody.holes)
  for (const nonce of new Set([...nonces.keys(), ...findNonces(reply).keys()])) {
    if (headers.includes(nonce)) return undefined
    if (!payload.includes(nonce)) continue
    const read = nonces.get(nonce)
    if (read === undefined || nonce.length < MIN_NONCE_LENGTH) return undefined
    holes.set(nonce, read as Filler)
  }
  return [...holes.keys()].some((text) => headers.includes(text)) ? undefined : holes
}
