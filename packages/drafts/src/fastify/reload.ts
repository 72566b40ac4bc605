// Gives a reload of a form's page the answer of the post that it has cut off.
import { addCookie, findNobody, toArray, toLocalUrl } from '@pagewright/core'
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify'
import { findAccess } from '../answers/answer.ts'
import { describeSender, digestPage } from '../request/identity.ts'
import type { Services } from '../request/services.ts'

const isSureReload = ({ headers }: FastifyRequest) => headers['cache-control'] !== undefined

/** Other requests need no look at the store. Firefox does not mark the reload of a page that it may not cache. */
function mayBeReload(request: FastifyRequest): boolean {
  const { cookie, 'sec-fetch-dest': destination = 'document', 'user-agent': browser = '' } = request.headers
  if (request.method !== 'GET' || cookie === undefined || destination !== 'document') return false
  return isSureReload(request) || browser.includes('Firefox/')
}

export function addReloadHook(app: FastifyInstance, services: Services): void {
  async function answer(reply: FastifyReply): Promise<boolean> {
    const { request } = reply
    const sender = describeSender(request, services.settings)
    const receipt = await services.unseen.take(
      { browser: sender.browser, page: digestPage(request) },
      isSureReload(request),
    )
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
    if (findNobody(request.raw) || !mayBeReload(request)) return done()
    answer(reply)
      .catch((err) => void request.log.error({ err }, 'The store of drafts could not be reached.'))
      .then((isAnswered) => isAnswered || done())
      .catch(done)
  })
}
