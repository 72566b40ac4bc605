import { createServer, request as forward, type IncomingMessage, type Server, type ServerResponse } from 'node:http'
import { connect } from 'node:net'
import { pipeline } from 'node:stream'
import { buffer } from 'node:stream/consumers'
import type { AppProcess } from './app-process.ts'
import { renderErrorPage } from './error-page.ts'
import { Reloader } from './reload.ts'
import type { Submissions } from './submissions.ts'
import { isForVite, type ViteServer } from './vite-server.ts'

/** The server that browsers talk to. It outlives the app, so a request during a restart waits instead of failing. */
export function createProxy(
  app: AppProcess,
  vite: ViteServer,
  reloader: Reloader,
  submissions: Submissions,
  isOwn: (file: string) => boolean,
): Server {
  async function relay(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const followRedirect = submissions.track(request, response)
    const state = await app.state
    const { version } = reloader
    const inject = (html: Buffer) => Reloader.inject(html, version, request.method !== 'GET')
    const showError = (status: number, message: string, stack = '') => {
      const html = inject(Buffer.from(renderErrorPage(message, stack, isOwn)))
      response.writeHead(status, { 'content-type': 'text/html; charset=utf-8' }).end(html)
    }
    if (state.type === 'failed') return showError(500, state.message, state.stack)

    const isPage = isNavigation(request)
    // Request pages uncompressed and unconditionally, so that the reload script can be inserted.
    const { 'accept-encoding': _a, 'if-none-match': _b, 'if-modified-since': _c, ...plain } = request.headers
    const options = { host: '127.0.0.1', port: state.port, method: request.method, path: request.url, agent: false }
    const upstream = forward({ ...options, headers: isPage ? plain : request.headers })
    upstream.on('error', (error) =>
      response.headersSent ? response.destroy() : showError(502, `The app did not answer: ${error.message}`),
    )
    response.on('close', () => upstream.destroy())
    request.pipe(upstream)

    upstream.on('response', async (answer) => {
      const { statusCode: status = 502, headers } = answer
      followRedirect?.(headers.location ?? headers['hx-redirect']?.toString())
      const isHtml = /^text\/html/i.test(headers['content-type'] ?? '') && !headers['content-encoding']
      if (!isPage || !(isHtml || status >= 500))
        return void pipeline(answer, response.writeHead(status, answer.rawHeaders), () => {})

      // A streamed page is passed on as it arrives, with the script after its end.
      if (isHtml && headers['x-accel-buffering'] === 'no' && headers['content-length'] === undefined) {
        answer.on('end', () => response.end(inject(Buffer.alloc(0)))).on('error', () => response.destroy())
        return void answer.pipe(response.writeHead(status, answer.rawHeaders), { end: false })
      }

      const body = await buffer(answer).catch(() => undefined)
      if (body === undefined || response.headersSent) return void response.destroy()
      if (!isHtml) return showError(status, readErrorMessage(body))
      const html = inject(body)
      const { 'transfer-encoding': _, ...kept } = headers
      response.writeHead(status, { ...kept, 'content-length': html.length }).end(html)
    })
  }

  const server = createServer((request, response) => {
    if (reloader.handle(request, response)) return
    const answered = isForVite(request) ? vite.handle(server, request, response) : relay(request, response)
    answered.catch(() => response.destroy())
  })

  return server.on('upgrade', async (request, socket, head) => {
    socket.on('error', () => {})
    // Vite has a listener of its own.
    if (isForVite(request)) return
    const state = await app.state
    if (state.type === 'failed') return void socket.destroy()
    const upstream = connect(state.port, '127.0.0.1')
    const headers = request.rawHeaders.map((each, index) => each + (index % 2 ? '\r\n' : ': ')).join('')
    upstream.write(
      Buffer.concat([Buffer.from(`${request.method} ${request.url} HTTP/1.1\r\n${headers}\r\n`, 'latin1'), head]),
    )
    pipeline(socket, upstream, socket, () => {})
  })
}

/** Whether the browser will show the response as a whole page, as opposed to fetching it from a script. */
function isNavigation({ method, headers }: IncomingMessage): boolean {
  const destination = headers['sec-fetch-dest'] ?? (/text\/html/.test(headers.accept ?? '') ? 'document' : '')
  return method !== 'HEAD' && destination === 'document'
}

function readErrorMessage(body: Buffer): string {
  try {
    return String(JSON.parse(String(body)).message ?? body)
  } catch {
    return String(body)
  }
}
