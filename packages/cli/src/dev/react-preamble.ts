import { Parser } from 'htmlparser2'
import type { ViteDevServer } from 'vite'

/**
 * Returns the script that Vite's plugins for React need to run before any component, or `''` without such a plugin. They
 * add it to the HTML that Vite serves, which the app's pages are not. So it is taken from an empty page.
 */
export async function readReactPreamble(vite: ViteDevServer): Promise<string> {
  if (!vite.config.plugins.some(({ name }) => name.startsWith('vite:react'))) return ''
  const html = await vite.transformIndexHtml('/', '<!doctype html><html><head></head><body></body></html>')
  return listInlineScripts(html).find((script) => script.includes('/@react-refresh')) ?? ''
}

function listInlineScripts(html: string): string[] {
  const scripts: string[] = []
  let text = ''
  new Parser({
    onopentag() {
      text = ''
    },
    ontext(part) {
      text += part
    },
    onclosetag(name) {
      if (name === 'script') scripts.push(text)
    },
  }).end(html)
  return scripts
}
