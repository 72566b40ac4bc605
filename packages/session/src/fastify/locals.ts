import type { FastifyReply } from 'fastify'

type Locals = Record<string, unknown> | null | undefined

/** Gives templates `flash(type)`, if a view plugin has added `reply.locals`. */
export function offerFlash(reply: FastifyReply): void {
  const { locals } = reply as { locals?: Locals }
  if (locals) addTo(locals, reply)
  else if (locals === null) addWhenAssigned(reply)
}

function addTo(locals: Locals, reply: FastifyReply): void {
  if (locals) locals.flash ??= (type: string) => reply.request.session.flash(type)
}

/** `@fastify/view` makes the object in a hook, which runs after ours if it was registered later. */
function addWhenAssigned(reply: FastifyReply): void {
  let locals: Locals = null
  Object.defineProperty(reply, 'locals', {
    get: () => locals,
    set(assigned: Locals) {
      locals = assigned && { ...assigned }
      addTo(locals, reply)
    },
  })
}
