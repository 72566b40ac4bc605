import Fastify from 'fastify'
import { onTestFinished } from 'vitest'
import { createClient } from '../../src/index.ts'

const PATH = '/dir/page?from=query'
const HEADERS = ['content-type', 'origin', 'referer', 'sec-fetch-site', 'sec-fetch-mode', 'sec-fetch-dest']

function describeRequest({ method, url, headers, body }) {
  const [, boundary = '\0none'] = /boundary=(.+)/.exec(headers['content-type']) ?? []
  const clean = (text) => text?.replaceAll(boundary, 'BOUNDARY')
  return {
    method,
    // An injected request cannot have an empty query.
    url: url.replace(/\?$/, ''),
    ...Object.fromEntries(HEADERS.map((name) => [name, clean(headers[name])])),
    body: clean(body?.toString('latin1')),
  }
}

/** Runs in Chromium. It presses a button, or else does what Enter does, and says whether anything will be sent. */
function press({ form: id, button }) {
  const form = document.querySelector(`form[data-form="${id}"]`)
  if (!form) return false
  const buttons = [...document.querySelectorAll('button, input')].filter(
    (each) => each.form === form && ['submit', 'image'].includes(each.type),
  )
  const submitter = button ? buttons.find((each) => each.matches(button)) : buttons[0]
  if (submitter?.matches(':disabled') || (button && !submitter)) return false
  form.noValidate = true
  if (submitter) submitter.click()
  else form.requestSubmit()
  return true
}

/**
 * Gives `load(html, headers)`, which opens one page in both Chromium and the client. That gives `submit()`, which sends
 * a form from both, and gives both requests. The answer is 204, so Chromium stays on the page.
 */
export async function startComparing(open) {
  let next
  let onRequest
  const app = Fastify({ forceCloseConnections: true })
  app.removeAllContentTypeParsers()
  app.addContentTypeParser('*', { parseAs: 'buffer' }, (_request, body, done) => done(null, body))
  app.all('*', (request, reply) => {
    if (request.headers['sec-fetch-dest'] !== 'document') return reply.code(204).send()
    if (next) return reply.headers({ 'content-type': 'text/html; charset=utf-8', ...next.headers }).send(next.html)
    onRequest(describeRequest(request))
    return reply.code(204).send()
  })
  const origin = await app.listen({ host: '127.0.0.1', port: 0 })
  onTestFinished(() => app.close())
  const tab = await open({ javaScriptEnabled: false })
  const client = createClient(app, { origin })

  async function record(send) {
    const request = new Promise((resolve) => {
      onRequest = resolve
    })
    return (await send()) ? request : 'nothing is sent'
  }

  function ignoreRefusal(error) {
    if (!['PW_TESTING_DISABLED', 'PW_TESTING_NOT_FOUND'].includes(error.code)) throw error
  }

  return async function load(html, headers) {
    next = { html, headers }
    await tab.goto(origin + PATH)
    const page = await client.get(PATH)
    next = undefined

    return async function submit({ form = 0, button, values, act } = {}) {
      await act?.(tab)
      const options = { form: `form[data-form="${form}"]`, button }
      const ours = await record(() => page.submit(values, options).catch(ignoreRefusal))
      return { ours, chromium: await record(() => tab.evaluate(press, { form, button })) }
    }
  }
}
