type Hash = Record<string, string>
type AnyCommand = (...args: never[]) => unknown

/** A client or a cluster of the `ioredis` or the `redis` package. */
export type RedisClient = { eval: AnyCommand } & ({ hgetall: AnyCommand } | { hGetAll: AnyCommand })

export interface RedisCommands {
  hash(key: string): Promise<Hash>
  /** Runs a script that touches this key and no other, as Redis Cluster requires. */
  run(script: string, key: string, args: string[]): Promise<unknown>
}

interface Ioredis {
  hgetall(key: string): Promise<Hash>
  eval(script: string, keyCount: number, key: string, args: string[]): Promise<unknown>
}

interface NodeRedis {
  hGetAll(key: string): Promise<object>
  eval(script: string, options: { keys: string[]; arguments: string[] }): Promise<unknown>
}

/**
 * Gives both client libraries one interface. Scripts are short and sent with EVAL each time, so nothing has to be
 * reloaded after a restart or failover.
 */
export function adaptRedisClient(client: RedisClient, createError: (reason: string) => Error): RedisCommands {
  const nodeRedis = client as unknown as NodeRedis | undefined
  if (typeof nodeRedis?.hGetAll === 'function') {
    return {
      hash: (key) => nodeRedis.hGetAll(key).then(toHash),
      run: (script, key, args) => nodeRedis.eval(script, { keys: [key], arguments: args }),
    }
  }
  const ioredis = client as unknown as Ioredis | undefined
  if (typeof ioredis?.hgetall === 'function') {
    return { hash: (key) => ioredis.hgetall(key), run: (script, key, args) => ioredis.eval(script, 1, key, args) }
  }
  throw createError('needs a client of the "ioredis" or the "redis" package.')
}

/** With a `typeMapping`, the `redis` package can return a hash as a `Map` or a flat array, and strings as buffers. */
function toHash(reply: object): Hash {
  if (typeof (reply as Hash).v === 'string') return reply as Hash
  const flat = Array.isArray(reply) ? reply : (reply instanceof Map ? [...reply] : Object.entries(reply)).flat()
  const hash: Hash = {}
  for (let index = 0; index < flat.length; index += 2) hash[String(flat[index])] = String(flat[index + 1])
  return hash
}
