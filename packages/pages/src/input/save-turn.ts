import { type DraftPost, type Refusal, Turns } from '@pagewright/core'
import type { FastifyInstance, FastifyRequest } from 'fastify'

const MAX_WAIT_MS = 30_000

/** By the app's server, so that all its sites share them. */
const turns = new WeakMap<FastifyInstance['server'], Turns>()

/** Makes the saves of one record take turns: in this process, and through the store of drafts in all processes. */
export class SaveTurn {
  readonly #ends: ((() => void) | undefined)[] = []

  async take(
    name: string,
    { server: { server } }: FastifyRequest,
    post: DraftPost | undefined,
  ): Promise<Refusal | undefined> {
    if (!turns.has(server)) turns.set(server, new Turns())
    const end = await turns.get(server)?.take(name, MAX_WAIT_MS)
    if (end === undefined) return 'unavailable'
    this.#ends.push(end)
    this.#ends.push(await post?.lock(name))
    return post?.refusal
  }

  end(): void {
    for (const end of this.#ends) end?.()
  }
}
