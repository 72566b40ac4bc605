// Serves a page with each of the peers that compile their templates to modules.
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { join } from 'node:path'
import { fileURLToPath, pathToFileURL } from 'node:url'
import { repository } from '../../../support/write.js'
import { escapeText } from '../by-hand.js'

const locate = (name) => fileURLToPath(new URL(name, import.meta.url))

/** The file is in node_modules, so that the code finds its library. */
function importCode(name, code) {
  const dir = join(repository, 'node_modules/.cache/bench')
  mkdirSync(dir, { recursive: true })
  writeFileSync(join(dir, `${name}.mjs`), code)
  return import(pathToFileURL(join(dir, `${name}.mjs`)))
}

const RENDERERS = {
  async 'Marko 6'(page) {
    const { compileFileSync } = createRequire(import.meta.url)('@marko/compiler')
    const { code } = compileFileSync(locate(`${page}.marko`), { output: 'html', optimize: true, modules: 'esm' })
    const { default: template } = await importCode(`${page}-marko`, code)
    return (data) => template.render(data).toString()
  },

  async 'Svelte 5'(page, getTitle) {
    const [{ compile }, { render }] = await Promise.all([import('svelte/compiler'), import('svelte/server')])
    const { js } = compile(readFileSync(locate(`${page}.svelte`), 'utf8'), { generate: 'server' })
    const { default: component } = await importCode(`${page}-svelte`, js.code)
    return (props) =>
      `<!doctype html><html lang="en"><head><meta charset="utf-8"><title>${escapeText(getTitle(props))}</title></head><body>${render(component, { props }).body}</body></html>`
  },

  '@kitajs/html': async (page) => (await import('./kita.js'))[page],
}

export const COMPILED_PEERS = Object.keys(RENDERERS)

/** Contenders that answer `url` with the template `page` and `data`. */
export function createCompiledContenders(url, page, data, getTitle) {
  const serve = (createRender) => async (app) => {
    const render = await createRender(page, getTitle)
    app.get(url, (_, reply) => reply.type('text/html; charset=utf-8').send(render(data)))
  }
  return Object.fromEntries(Object.entries(RENDERERS).map(([name, createRender]) => [name, serve(createRender)]))
}
