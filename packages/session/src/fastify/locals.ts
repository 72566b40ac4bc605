import type { FastifyReply } from 'fastify'

type Locals = Record<string, unknown> | null

/** Gives templates `flash(type)`, if a view plugin has added `reply.locals`. */
export function offerFlash(reply: FastifyReply): void {
  const holder = reply as { locals?: Locals }
  if (holder.locals) holder.locals = withFlash(holder.locals, reply)
  else if (holder.locals === null) addWhenAssigned(reply)
}

/** A copy, since an app may give every reply the same object, and `flash` belongs to one visitor. */
function withFlash(locals: Locals, reply: FastifyReply): Locals {
  return { flash: (type: string) => reply.request.session.flash(type), ...locals }
}

/** `@fastify/view` makes the object in a hook, which runs after ours if it was registered later. */
function addWhenAssigned(reply: FastifyReply): void {
  Object.defineProperty(reply, 'locals', {
    get: () => null,
    set: (locals: Locals) =>
      Object.defineProperty(reply, 'locals', { value: withFlash(locals, reply), writable: true }),
  })
}
