import formbody from '@fastify/formbody'
import body from '@pagewright/body'
import Fastify from 'fastify'
import { expect, onTestFinished } from 'vitest'
import { installVisitor } from './visitor.js'

/** Opens a page, and gives a function that submits a form from it and resolves to the request that arrives. */
export async function openSite(page) {
  let receive
  const app = Fastify({ forceCloseConnections: true })
  onTestFinished(() => app.close())
  for (const [name, parser] of Object.entries({ body, formbody })) {
    app.register(async (scope) => {
      await scope.register(parser)
      // After a 204 the browser stays on the page, which saves loading one.
      scope.post(
        `/${name}`,
        (request, reply) =>
          void reply
            .code(204)
            .send()
            .then(() => receive(request), receive),
      )
    })
  }
  // On a blank page, Chromium spends no time on autofill.
  await page.setContent(`<!doctype html><base href="${await app.listen({ host: '127.0.0.1', port: 0 })}"><body>`)
  await page.evaluate(installVisitor)
  // Forms are sent to a frame, whose navigations cost Chromium less than those of a tab.
  await page.evaluate(() => {
    document.querySelector('base').target = 'answer'
    document.head.appendChild(document.createElement('iframe')).contentWindow.name = 'answer'
  })

  return async (submission) => {
    const arrived = new Promise((resolve) => {
      receive = resolve
    })
    expect(await page.evaluate((each) => visitor.submit(each), submission), 'what the browser blocks').toEqual([])
    return arrived
  }
}
