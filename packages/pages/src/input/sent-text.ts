// Tells the script of `form.live()` that an action has succeeded, so that it drops the text that the tab was keeping.
import { isResponse } from '@pagewright/core'
import { readLiveField, type SchemaForm } from '@pagewright/forms/internal'
import type { FastifyReply } from 'fastify'

const COOKIE = 'pagewright-sent'
const SENT_IDS = new RegExp(`(?:^|; *)${COOKIE}=([\\da-z.]+)`)
/** As long as the script keeps text. It may not run again until long after the post. */
const MAX_AGE_SECONDS = 86_400
const MAX_IDS = 20

/** An action may throw its redirect after a success, and so may a helper that asks for a login. Only the URL tells which. */
export function leadsToLogin(thrown: unknown): boolean {
  return (
    isResponse(thrown) && /\b(log-?[io]n|sign[-_]?in|o?auth(orize)?|sso)\b/i.test(thrown.headers.get('location') ?? '')
  )
}

export function confirmSentText(reply: FastifyReply, { state }: SchemaForm): void {
  const { body, headers } = reply.request
  const [id, action, changed] = readLiveField(body)
  if (typeof id !== 'string' || !/^[\da-z]{1,16}$/.test(id)) return
  // The button of another action, such as Close, may have no use for the answer that was typed beside it.
  const isUsed =
    action === state.name || (state.schema && state.root.findChild(String(changed).split('[')[0] as string))
  if (!isUsed) return
  const earlier = SENT_IDS.exec(headers.cookie ?? '')?.[1]?.split('.') ?? []
  const ids = [...new Set([id, ...earlier])].slice(0, MAX_IDS).map((each) => each.slice(0, 16))
  reply.header('set-cookie', `${COOKIE}=${ids.join('.')}; Max-Age=${MAX_AGE_SECONDS}; Path=/; SameSite=Lax`)
}
