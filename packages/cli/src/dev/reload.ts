import type { IncomingMessage, ServerResponse } from 'node:http'
import type { Submissions } from './submissions.ts'

const SCRIPT_URL = '/__pagewright/reload.js'
const EVENTS_URL = '/__pagewright/events'

// A browser allows six connections per server, so a hidden tab closes its event stream.
const SCRIPT = `{
  const version = new URL(document.currentScript.src).search.slice(1)
  // Reloading the answer to a post would post it again.
  const reload = 'posted' in document.currentScript.dataset ? () => location.replace(location.href.split('#')[0]) : () => location.reload()
  let events
  const listen = (isWanted) => {
    events?.close()
    events = isWanted ? new EventSource('${EVENTS_URL}') : undefined
    events?.addEventListener('message', ({ data }) => data === version || reload())
  }
  addEventListener('visibilitychange', () => listen(!document.hidden))
  // The server delays reloads during a submission, but only after the request has arrived. This covers the gap.
  addEventListener('submit', () => {
    listen(false)
    setTimeout(() => listen(!document.hidden), 1000)
  }, true)
  listen(!document.hidden)
}`

/** Tells browsers the current version of the app. A page that was served by another version reloads. */
export class Reloader {
  version = String(Date.now())
  readonly #browsers = new Set<ServerResponse>()
  readonly #submissions: Submissions
  readonly #sendVersion = () => {
    for (const browser of this.#browsers) browser.write(`data: ${this.version}\n\n`)
  }

  constructor(submissions: Submissions) {
    this.#submissions = submissions
  }

  publishVersion(): void {
    this.version = String(Math.max(Date.now(), Number(this.version) + 1))
    this.#submissions.whenIdle(this.#sendVersion)
  }

  /** Serves the reload script and the event stream. Returns false for any other request. */
  handle({ url = '' }: IncomingMessage, response: ServerResponse): boolean {
    if (url.startsWith(`${SCRIPT_URL}?`)) response.writeHead(200, { 'content-type': 'text/javascript' }).end(SCRIPT)
    else if (url === EVENTS_URL) {
      response.writeHead(200, { 'content-type': 'text/event-stream', 'cache-control': 'no-store' })
      response.write('retry: 500\n\n')
      this.#browsers.add(response.on('close', () => this.#browsers.delete(response)))
      this.#submissions.whenIdle(this.#sendVersion)
    } else return false
    return true
  }

  /** Adds the reload script to a page. It is a same-origin file, which a content security policy usually allows. */
  static inject(html: Buffer, version: string, isPosted: boolean): Buffer {
    const at = html.includes('</body>') ? html.lastIndexOf('</body>') : html.length
    return Buffer.concat([
      html.subarray(0, at),
      Buffer.from(`<script src="${SCRIPT_URL}?${version}"${isPosted ? ' data-posted' : ''}></script>`),
      html.subarray(at),
    ])
  }
}
