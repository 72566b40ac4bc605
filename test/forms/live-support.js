import { readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { expect, vi } from 'vitest'
import { siteWith } from './support.js'

const { resolve } = createRequire(import.meta.url)
const LIBRARIES = { htmx: 'htmx.org/dist/htmx.js', htmx2: 'htmx2/dist/htmx.js', turbo: '@hotwired/turbo' }

export const POLICY =
  "default-src 'none'; script-src 'nonce-n'; connect-src 'self'; style-src 'unsafe-inline'; img-src 'self'"

export const html = (body, library) =>
  `<!doctype html><html><head>${library ? `<script nonce="n" src="/${library}"></script>` : ''}</head><body>${body}</body></html>`

/**
 * Serves pages under a strict policy, and opens one. `site.posts` has the kind and the body of each post, and
 * `site.hold(kind, request, reply)` may delay or answer it.
 */
export async function startLive(open, files, { before, path = '/', policy = POLICY, ...settings } = {}) {
  const site = { posts: [], problems: [] }
  const setUp = async (app) => {
    for (const [name, file] of Object.entries(LIBRARIES))
      app.get(`/${name}`, (_, reply) => reply.type('text/javascript').send(readFileSync(resolve(file))))
    await before?.(app)
    app.addHook('preHandler', async (request, reply) => {
      reply.header('content-security-policy', policy)
      reply.locals.cspNonce = 'n'
      if (request.method !== 'POST') return
      const { 'pagewright-validate': check, 'pagewright-refresh': refresh } = request.headers
      const kind = check ? 'check' : refresh ? 'refresh' : 'post'
      site.posts.push({ kind, body: request.body })
      await site.hold?.(kind, request, reply)
    })
  }
  const app = await siteWith({ 'done.ejs': '<!doctype html><h1>Done</h1>', ...files }, { before: setUp, ...settings })
  const origin = await app.listen({ host: '127.0.0.1', port: 0 })
  const page = await open()
  page.on('pageerror', (error) => site.problems.push(error.message))
  await page.goto(origin + path)

  /** Holds the next post of this kind. Gives a promise of the function that lets it go on. */
  const holdNext = (wanted) =>
    new Promise((arrive) => {
      site.hold = (kind) => {
        if (kind !== wanted) return undefined
        site.hold = undefined
        return new Promise((release) => arrive(release))
      }
    })
  const field = (name) => page.locator(`[name="${name}"]`)
  const readFields = (names) =>
    page.evaluate(
      (all) =>
        all.map((name) => {
          const control = document.querySelector(`[name="${name}"]`)
          if (control?.type === 'checkbox') return [name, control.checked]
          return [name, control?.files ? (control.files[0]?.name ?? '') : (control?.value ?? null)]
        }),
      names,
    )
  return Object.assign(site, {
    app,
    page,
    origin,
    field,
    holdNext,
    press: (name, index = 0) => page.getByRole('button', { name, exact: true }).nth(index).click(),
    /** Waits until the fields have these values. `null` stands for a field that is not there. */
    shows: (values) =>
      vi.waitFor(async () => expect(Object.fromEntries(await readFields(Object.keys(values)))).toEqual(values), 10_000),
    /** In Firefox, a locator waits in vain on a page from the back/forward cache. */
    says: (text) =>
      vi.waitFor(async () => expect(await page.evaluate(() => document.body.textContent)).toContain(text), 10_000),
    readStorage: () =>
      page.evaluate(() =>
        Object.keys(sessionStorage)
          .filter((key) => key.startsWith('pagewright-live:'))
          .map((key) => sessionStorage[key])
          .join(),
      ),
  })
}
