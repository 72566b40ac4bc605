import Fastify from 'fastify'
import { expect, onTestFinished } from 'vitest'
import { createClient } from '../src/index.ts'

/** An app whose unknown URLs answer with the request, as JSON. `setUp` adds routes. */
export function appWith(setUp = () => {}) {
  const app = Fastify()
  app.removeAllContentTypeParsers()
  app.addContentTypeParser('*', { parseAs: 'string' }, (_request, body, done) => done(null, body))
  app.all('*', ({ method, url, headers, body }) => ({ method, url, headers, body }))
  setUp(app)
  onTestFinished(() => app.close())
  return app
}

export function pageWith(html) {
  const app = appWith((app) => app.get('/page', (_, reply) => reply.type('text/html; charset=utf-8').send(html)))
  return createClient(app).get('/page')
}

export const formWith = (html) => pageWith(`<form method=post>${html}</form>`)

/** The request that led to a page of `appWith`. */
export const requestOf = async (page) => JSON.parse((await page).html)

/** What a page's form posts, without percent escapes. */
export async function posted(page, values, options) {
  return decodeURIComponent((await requestOf((await page).submit(values, options))).body ?? '')
}

/** Expects an error with this code, whose message contains the text. */
export async function expectError(promise, code, text = '') {
  await expect(promise).rejects.toMatchObject({ code: `PW_TESTING_${code}`, message: expect.stringContaining(text) })
}
