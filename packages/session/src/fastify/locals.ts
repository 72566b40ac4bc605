import type { FastifyReply } from 'fastify'

type Locals = Record<string, unknown> | null
type TakeFlashes = (reply: FastifyReply, type?: string) => unknown

/** Adds `flash(type)` to `reply.locals`, if a view plugin provides `reply.locals`. */
export function addFlashLocal(reply: FastifyReply, take: TakeFlashes): void {
  const holder = reply as { locals?: Locals }
  if (holder.locals) holder.locals = withFlash(holder.locals, reply, take)
  else if (holder.locals === null) addWhenAssigned(reply, take)
}

/** Returns a copy, because an app may share one locals object between replies, and `flash` belongs to one visitor. */
function withFlash(locals: Locals, reply: FastifyReply, take: TakeFlashes): Locals {
  return { flash: (type?: string) => take(reply, type), ...locals }
}

/** `@fastify/view` assigns `reply.locals` in a hook, which runs after ours if that plugin was registered later. */
function addWhenAssigned(reply: FastifyReply, take: TakeFlashes): void {
  Object.defineProperty(reply, 'locals', {
    get: () => null,
    set: (locals: Locals) =>
      Object.defineProperty(reply, 'locals', { value: withFlash(locals, reply, take), writable: true }),
  })
}
