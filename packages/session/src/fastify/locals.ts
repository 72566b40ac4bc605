import type { FastifyReply } from 'fastify'

type Locals = Record<string, unknown> | null
type TakeFlashes = (reply: FastifyReply, type?: string) => unknown

/** Gives templates `flash(type)`, if a view plugin has added `reply.locals`. */
export function offerFlash(reply: FastifyReply, take: TakeFlashes): void {
  const holder = reply as { locals?: Locals }
  if (holder.locals) holder.locals = withFlash(holder.locals, reply, take)
  else if (holder.locals === null) addWhenAssigned(reply, take)
}

/** A copy, since an app may give every reply the same object, and `flash` belongs to one visitor. */
function withFlash(locals: Locals, reply: FastifyReply, take: TakeFlashes): Locals {
  return { flash: (type?: string) => take(reply, type), ...locals }
}

/** `@fastify/view` makes the object in a hook, which runs after ours if it was registered later. */
function addWhenAssigned(reply: FastifyReply, take: TakeFlashes): void {
  Object.defineProperty(reply, 'locals', {
    get: () => null,
    set: (locals: Locals) =>
      Object.defineProperty(reply, 'locals', { value: withFlash(locals, reply, take), writable: true }),
  })
}
