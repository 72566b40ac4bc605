import { compareOverHttp } from '../harness/http.js'

export async function logIn(origin) {
  const [cookie = 'session=none'] = (await fetch(`${origin}/login`)).headers.getSetCookie()
  return { url: `${origin}/de/events`, headers: { cookie: cookie.split(';')[0] } }
}

export default async function bench(options) {
  const module = new URL('contenders.js', import.meta.url)
  console.log('A real page: 20 cards from a partial, with messages, links, dates and prices, for a signed-in visitor')
  const comparisons = [
    { ours: 'Pagewright', peer: 'template literals', target: 0.8 },
    { ours: 'Pagewright, as strings', peer: 'template literals', target: 0.8 },
  ]
  await compareOverHttp(module, logIn, comparisons, options)
}
