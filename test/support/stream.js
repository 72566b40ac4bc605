import { once } from 'node:events'
import { get } from 'node:http'
import { createGunzip } from 'node:zlib'
import { onTestFinished, vi } from 'vitest'

/** Reads a body as it arrives. `until(text)` and `ended` give all that has come so far. */
export function watchBody(body) {
  let text = ''
  body.setEncoding('utf8').on('data', (chunk) => {
    text += chunk
  })
  const ended = new Promise((resolve) => body.on('error', () => {}).once('close', () => resolve(text)))
  const until = (wanted) => vi.waitUntil(() => text.includes(wanted) && text, { timeout: 10_000, interval: 5 })
  return { until, ended }
}

/** Resolves once the headers have come. With `isPaused`, the body is not read. */
export async function openStream(url, { headers, isPaused } = {}) {
  const request = get(url, { headers, agent: false })
  onTestFinished(() => void request.destroy())
  const [response] = await once(request, 'response')
  response.on('error', () => {})
  const body = response.headers['content-encoding'] === 'gzip' ? response.pipe(createGunzip()) : response
  return { response, headers: response.headers, leave: () => request.destroy(), ...(!isPaused && watchBody(body)) }
}

/** A promise that the test settles. */
export function createGate() {
  const gate = {}
  gate.promise = new Promise((open, fail) => Object.assign(gate, { open, fail }))
  return gate
}
