// The only place where we change Fastify's reply. Fastify has no hook for the moment when code calls `reply.send()` or awaits
// the reply, and it counts a reply as sent only once its `onSend` hooks have finished.

/** The members of Fastify's reply that are patched. */
export interface PatchableReply {
  send(...args: never[]): unknown
  then(...args: never[]): void
}

/** Gets the arguments of a call, and a function that passes arguments on to the method as it was. */
export type Interceptor = (args: unknown[], passOn: (args: unknown[]) => unknown) => unknown

/**
 * Lets `interceptor` handle the calls of a method. Returns a function that ends that, and leaves in place what other
 * plugins have added since.
 */
export function interceptReply(reply: PatchableReply, method: 'send' | 'then', interceptor: Interceptor): () => void {
  const original = reply[method]
  let isActive = true
  function passOn(args: unknown[]): unknown {
    return Reflect.apply(original, reply, args)
  }
  function intercepted(...args: unknown[]): unknown {
    return isActive ? interceptor(args, passOn) : passOn(args)
  }
  reply[method] = intercepted
  return () => {
    isActive = false
    if (reply[method] === intercepted) reply[method] = original
  }
}

/** Makes `reply.sent` true until the returned function is called. Code that awaits the reply still waits for its real end. */
export function holdAsSent(reply: PatchableReply): () => void {
  const waiting: (() => unknown)[] = []
  Object.defineProperty(reply, 'sent', { value: true, configurable: true })
  const restoreThen = interceptReply(reply, 'then', (args, passOn) => void waiting.push(() => passOn(args)))
  return () => {
    Reflect.deleteProperty(reply, 'sent')
    restoreThen()
    for (const wait of waiting) wait()
  }
}
