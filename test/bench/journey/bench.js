import { compareOverHttp } from '../harness/http.js'
import { fields, values } from './order.js'

const HIDDEN = /<input type="hidden" name="(\w+)" value="([^"]*)">/g

export async function requestFor(origin, name) {
  const [cookie] = (await fetch(`${origin}/login`)).headers.getSetCookie()[0].split(';')
  const headers = {
    cookie,
    'content-type': 'application/x-www-form-urlencoded',
    'accept-language': 'en-GB,en;q=0.9',
    'sec-fetch-site': 'same-origin',
  }
  const body = String(new URLSearchParams(fields.map((name, index) => [name, values[index]])))
  const url = `${origin}/order`
  // Each connection has a form of its own, or its post would be the repeat of another's.
  async function addHidden() {
    const page = await (await fetch(url, { headers: { cookie } })).text()
    return `${new URLSearchParams(Array.from(page.matchAll(HIDDEN), ([, ...field]) => field))}&${body}`
  }
  const bodies = name.endsWith('drafts') ? await Promise.all(Array.from({ length: 32 }, addHidden)) : [body]
  const comparable = (html) => html.replace(/<input type="hidden"[^>]*>/g, '')
  return { url, method: 'POST', headers, body: bodies[0], bodies, comparable, status: 422 }
}

export default async function bench(options) {
  console.log('A whole journey: read the session, parse a post, validate it, and render the form with its errors')
  const comparisons = [
    { ours: 'Pagewright', peer: 'Fastify stack', target: 2 },
    { ours: 'Pagewright with drafts', peer: 'Fastify stack', target: 2 },
    { ours: 'Pagewright', peer: 'Express stack', target: 3 },
  ]
  await compareOverHttp(new URL('contenders.js', import.meta.url), requestFor, comparisons, options)
}
