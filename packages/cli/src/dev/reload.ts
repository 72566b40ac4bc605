import type { IncomingMessage, ServerResponse } from 'node:http'

const SCRIPT_URL = '/__pagewright/reload.js'
const EVENTS_URL = '/__pagewright/events'

// A browser has six connections for each server, so a tab lets go of its own while it is hidden.
const SCRIPT = `{
  const version = new URL(document.currentScript.src).search.slice(1)
  let events
  const listen = (isWanted) => {
    events?.close()
    events = isWanted ? new EventSource('${EVENTS_URL}') : undefined
    events?.addEventListener('message', ({ data }) => data === version || location.reload())
  }
  addEventListener('visibilitychange', () => listen(!document.hidden))
  listen(!document.hidden)
}`

/** Tells browsers which version of the app is current. A page that is of another one reloads. */
export class Reloader {
  version = String(Date.now())
  readonly #browsers = new Set<ServerResponse>()

  announce(): void {
    this.version = String(Math.max(Date.now(), Number(this.version) + 1))
    for (const browser of this.#browsers) browser.write(`data: ${this.version}\n\n`)
  }

  /** Answers the requests that are its own. */
  answers({ url = '' }: IncomingMessage, response: ServerResponse): boolean {
    if (url.startsWith(`${SCRIPT_URL}?`)) response.writeHead(200, { 'content-type': 'text/javascript' }).end(SCRIPT)
    else if (url === EVENTS_URL) {
      response.writeHead(200, { 'content-type': 'text/event-stream', 'cache-control': 'no-store' })
      response.write(`retry: 500\ndata: ${this.version}\n\n`)
      this.#browsers.add(response.on('close', () => this.#browsers.delete(response)))
    } else return false
    return true
  }

  /** The script is a file of the same origin, which a content security policy usually allows. */
  static inject(html: Buffer, version: string): Buffer {
    const at = html.includes('</body>') ? html.lastIndexOf('</body>') : html.length
    return Buffer.concat([
      html.subarray(0, at),
      Buffer.from(`<script src="${SCRIPT_URL}?${version}"></script>`),
      html.subarray(at),
    ])
  }
}
