// Gives a reload of a form's page the answer of the post that it has cut off.
import { addCookie, toArray, toLocalUrl } from '@pagewright/core'
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify'
import { findAccess } from '../answers/answer.ts'
import { describeSender, digestPage } from '../request/identity.ts'
import type { Services } from '../request/services.ts'

/** Only a visitor with a session can be told from others, so a request without cookies needs no look at the store. */
function mayBeReload({ method, headers }: FastifyRequest): boolean {
  const { cookie, 'cache-control': cacheControl, 'sec-fetch-dest': destination = 'document' } = headers
  return method === 'GET' && cacheControl !== undefined && cookie !== undefined && destination === 'document'
}

export function addReloadHook(app: FastifyInstance, services: Services): void {
  async function answer(reply: FastifyReply): Promise<boolean> {
    const { request } = reply
    const sender = describeSender(request, services.settings)
    const receipt = await services.unseen.take({ browser: sender.browser, page: digestPage(request) })
    const unseen = receipt === undefined ? undefined : await services.receipts.findAnswer(receipt)
    const access = unseen && findAccess(unseen, sender)
    if (unseen?.response === undefined || access === 'none') return false
    const { 'set-cookie': cookies = [], location, 'hx-redirect': forHtmx } = unseen.response.headers
    if (access === 'all') for (const line of toArray(cookies)) addCookie(reply, String(line))
    // Even the same page is asked for anew, because this request has the session from before the action.
    reply
      .header('cache-control', 'no-store')
      .redirect(String(location ?? forHtmx ?? toLocalUrl(request.originalUrl)), 303)
    return true
  }

  app.addHook('preValidation', (request, reply, done) => {
    if (!mayBeReload(request)) return done()
    answer(reply)
      .catch((err) => void request.log.error({ err }, 'The store of drafts could not be reached.'))
      .then((isAnswered) => isAnswered || done())
      .catch(done)
  })
}
