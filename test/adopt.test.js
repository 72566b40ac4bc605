import { expect, test } from 'vitest'
import { findExample } from './support/examples.js'
import { repository } from './support/files.js'
import { serve } from './support/process.js'

const start = (...args) => serve(findExample('adopt/server'), { cwd: repository, args })
const post = (body, type = 'application/json') => ({
  method: 'POST',
  body,
  headers: type ? { 'content-type': type } : {},
})

const OLD_REQUESTS = [
  ['/notes'],
  ['/notes', { method: 'HEAD' }],
  ['/notes/1'],
  ['/notes/x'],
  ['/notes/9'],
  ['/notes/'],
  ['/nowhere?a=1'],
  ['/notes', { method: 'PUT' }],
  ['/notes', post('{"text":"é","extra":1}')],
  ['/notes', post('{"text":""}')],
  ['/notes', post('{}')],
  ['/notes', post('{')],
  ['/notes', post('{"__proto__":{}}')],
  ['/notes', post('text', 'text/plain')],
  ['/notes', post('x', 'image/png')],
]

async function oldAnswers(origin) {
  const answers = []
  for (const [path, init] of OLD_REQUESTS) {
    const response = await fetch(origin + path, init)
    // A refused body closes the connection, which is no part of the answer.
    const { date, connection, 'keep-alive': keepAlive, ...headers } = Object.fromEntries(response.headers)
    answers.push([path, init?.body, response.status, headers, await response.text()])
  }
  return answers
}

const upload = new FormData()
upload.set('file', new File(['a\r\nb\r\n'], 'notes.txt'))

const gains = {
  views: ['/notes.html', undefined, '<li>Buy &lt;milk&gt;</li>'],
  pages: ['/health', undefined, '{"up":true}'],
  body: ['/import', post(upload, null), '{"imported":2}'],
  session: ['/visits', post('{}'), '{"visits":1}'],
  validation: ['/payees', post('{"iban":"DE00"}'), '{"ok":false,"status":400,"fields":["iban"]}'],
  container: ['/count', undefined, '{"count":2}'],
}

let before

test.each([...Object.keys(gains).map((name) => [[name]]), [Object.keys(gains)]])(
  'with %j, the old routes answer as before and the new ones work',
  async (names) => {
    before ??= await oldAnswers(await start('none'))
    const origin = await start(...names)
    expect(await oldAnswers(origin)).toEqual(before)
    // With body, it is the route's schema that refuses this, and no longer the parser.
    expect((await fetch(`${origin}/notes`, post(''))).status).toBe(400)
    for (const name of names.toReversed()) {
      const [path, init, text] = gains[name]
      expect(await (await fetch(origin + path, init)).text()).toContain(text)
    }
  },
)
