import assert from 'node:assert/strict'
import { compareOverHttp } from '../harness/http.js'

export async function logIn(origin) {
  const [cookie = 'session=none'] = (await fetch(`${origin}/login`)).headers.getSetCookie()
  return { url: `${origin}/de/events`, headers: { cookie: cookie.split(';')[0] } }
}

/** Each render has other events, so two equal answers show that the page is cached. */
export async function fillCache(origin, name) {
  const url = `${origin}/de/events`
  const read = async () => (await fetch(url)).text()
  assert.equal(await read(), await read(), `${name} must answer from its cache`)
  return { url }
}

export default async function bench(options) {
  const module = new URL('contenders.js', import.meta.url)
  console.log('A real page: 20 cards from a partial, with messages, links, dates and prices, for a signed-in visitor')
  const comparisons = [
    { ours: 'Pagewright', peer: 'template literals', target: 0.8 },
    { ours: 'Pagewright, as strings', peer: 'template literals', target: 0.8 },
  ]
  await compareOverHttp(module, logIn, comparisons, options)

  console.log('The real page from the cache, for an anonymous visitor')
  await compareOverHttp(
    module,
    fillCache,
    [{ ours: 'Pagewright, cached', peer: 'a constant buffer', target: 0.7 }],
    options,
  )
}
