// What becomes of a change to the session after the response's headers have been sent.
import { findNotes, onClose } from '@pagewright/core'
import type { FastifyReply } from 'fastify'
import { UnavailableError } from '../errors.ts'
import type { SessionController } from '../session/controller.ts'

const NO_COOKIE =
  'the page is being streamed, so no cookie can be sent any more. Make the change before the page is rendered.'

/** Whether this is a page with deferred parts, or a stream of events. */
export function isStreaming({ raw }: FastifyReply): boolean {
  return findNotes(raw.req)?.isStreaming === true
}

/** Call it once the session has been saved for a response. */
export function watchLateChanges(controller: SessionController, reply: FastifyReply): void {
  if (controller.beforeChange) return
  const warn = () => warnIfLost(controller, reply)
  if (!isStreaming(reply)) {
    controller.beforeChange = warn
    return
  }

  // The app's code is meant to run during a stream, so its changes are saved, or else refused.
  let isSaveDue = false
  function save(): void {
    isSaveDue = false
    if (!controller.isUnsaved()) return
    const saving = controller.isStored ? controller.save() : Promise.reject(new UnavailableError(NO_COOKIE))
    saving.catch((err) => reply.log.error({ err }, 'A change to the session during a stream could not be saved.'))
  }
  function saveSoon(needsCookie?: boolean): void {
    if (needsCookie || !controller.isStored) throw new UnavailableError(NO_COOKIE)
    if (!isSaveDue) setImmediate(save)
    isSaveDue = true
  }
  controller.beforeChange = saveSoon
  // A change inside a stored object calls nothing.
  onClose(reply.raw, save)
}

export function warnIfLost(controller: SessionController, reply: FastifyReply): void {
  setImmediate(() => {
    if (isStreaming(reply) || !controller.isUnsaved()) return
    reply.log.warn('The session changed after the response was sent. Change it earlier, or call session.save().')
  })
}
