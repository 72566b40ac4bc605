import { compareOverHttp } from '../harness/http.js'
import { fields, values } from './order.js'

async function requestFor(origin) {
  const [cookie] = (await fetch(`${origin}/login`)).headers.getSetCookie()[0].split(';')
  const headers = {
    cookie,
    'content-type': 'application/x-www-form-urlencoded',
    'accept-language': 'en-GB,en;q=0.9',
    'sec-fetch-site': 'same-origin',
  }
  const body = String(new URLSearchParams(fields.map((name, index) => [name, values[index]])))
  return { url: `${origin}/order`, method: 'POST', headers, body, status: 422 }
}

export default async function bench(options) {
  console.log('A whole journey: read the session, parse a post, validate it, and render the form with its errors')
  const comparisons = [
    { ours: 'Pagewright', peer: 'Fastify stack', target: 2 },
    { ours: 'Pagewright', peer: 'Express stack', target: 3 },
  ]
  await compareOverHttp(new URL('contenders.js', import.meta.url), requestFor, comparisons, options)
}
