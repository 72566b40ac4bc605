import type { IncomingMessage, Server, ServerResponse } from 'node:http'
import { dirname, sep } from 'node:path'
import { VITE_PREAMBLE } from '@pagewright/core'
import { describeError } from '@pagewright/core/tools'
import { importVite, listViteEntries, VITE_BASE } from '@pagewright/launcher'
import type { ViteDevServer } from 'vite'
import { readReactPreamble } from './react-preamble.ts'

export function isForVite({ url = '' }: IncomingMessage): boolean {
  return url.startsWith(VITE_BASE)
}

/** Vite's own server, for an app that has a config for it. It runs in the proxy, and so outlives the app's restarts. */
export class ViteServer {
  #starting: Promise<void> | undefined
  #vite: ViteDevServer | undefined
  #failure = 'The app has no vite.config file, or Vite is not installed.'

  /** If that fails, the next call tries again, because the config may have been mended. */
  start(proxy: Server): Promise<void> {
    this.#starting ??= this.#create(proxy)
      .catch((error) => {
        this.#failure = `Vite does not start: ${describeError(error)}`
        console.error(`pagewright: ${this.#failure}`)
      })
      .finally(() => {
        if (this.#vite === undefined) this.#starting = undefined
      })
    return this.#starting
  }

  async handle(proxy: Server, request: IncomingMessage, response: ServerResponse): Promise<void> {
    await this.start(proxy)
    if (!this.#vite)
      return void response.writeHead(500, { 'content-type': 'text/plain; charset=utf-8' }).end(this.#failure)
    if (request.url !== VITE_BASE + VITE_PREAMBLE) return this.#vite.middlewares(request, response)
    const preamble = await readReactPreamble(this.#vite).catch((error) => {
      console.error(`pagewright: Vite gives no preamble for React: ${describeError(error)}`)
      return ''
    })
    response
      .writeHead(200, { 'content-type': 'text/javascript; charset=utf-8', 'cache-control': 'no-cache' })
      .end(preamble)
  }

  /** The folders of the entries that the config names. */
  listEntryFolders(): string[] {
    return this.#vite ? listViteEntries(this.#vite.config).map(dirname) : []
  }

  /** Whether Vite has read this file for a browser, and so will send it the changes. */
  hasServed(file: string): boolean {
    return this.#vite?.moduleGraph.getModulesByFile(file.replaceAll(sep, '/')) !== undefined
  }

  /** Tailwind looks for classes in templates, but notices a new one only when it next builds a stylesheet. */
  invalidate(): void {
    this.#vite?.moduleGraph.invalidateAll()
  }

  async close(): Promise<void> {
    await this.#starting
    await this.#vite?.close()
  }

  async #create(proxy: Server): Promise<void> {
    this.#vite = await (await importVite())?.createServer({
      base: VITE_BASE,
      appType: 'custom',
      clearScreen: false,
      server: {
        middlewareMode: true,
        ws: { server: proxy },
        // Older versions of Vite know that setting only by this name.
        hmr: { server: proxy },
        // The tsconfig.json in the temporary folder of `check` would make Vite reload every tab.
        watch: { ignored: ['**/.pagewright-*/**'] },
      },
    })
  }
}
