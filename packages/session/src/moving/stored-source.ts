// @fastify/session and express-session: a signed id in the cookie, and the data in a store with callbacks.
import fastifyCookie from '@fastify/cookie'
import { OptionError } from '../errors.ts'
import type { FromExpressSession, FromFastifySession } from '../settings/from-options.ts'
import { callStore, isExpressStore, readExpressSession } from '../stores/express.ts'
import { createGuard } from '../stores/wrap.ts'
import { FORMAT_TAG, fromFastify, hasGeneration, readIdPair } from './fastify-format.ts'
import type { OldSession, Source, StoredData, StoredId } from './source.ts'

type Options = FromFastifySession | FromExpressSession
type Signer = Extract<FromFastifySession['secret'], { unsign: unknown }>

/** What both plugins make, unless the app gives them a generator. */
const DEFAULT_ID = /^[\w-]{32}$/

export function createStoredSource(from: Options, timeout: number): Source {
  const { store } = from
  if (!isExpressStore(store)) {
    const reason = `must be the store that ${from.plugin} used, as it is. Sessions in memory end with their process.`
    throw new OptionError('from.store', reason)
  }
  const isExpress = from.plugin === 'express-session'
  const prefix = isExpress ? 's:' : (from.cookiePrefix ?? '')
  const signer = createSigner(from)
  const guard = createGuard(timeout)
  const hasGenerator = Boolean(Reflect.get(from, isExpress ? 'genid' : 'idGenerator'))
  const find = async (id: StoredId) => {
    const stored = (await readExpressSession(store, id.key)) as StoredData | null | undefined
    return stored && (isExpress || hasGeneration(stored, id)) ? stored : undefined
  }
  const read = guard('read the old session', async (id: StoredId) => {
    const stored = await find(id)
    return stored && (isExpress ? fromExpress(stored) : fromFastify(stored))
  })
  const end = guard('end the old session', async (id: StoredId) => {
    // A cookie from before a regenerate() must not end the session that now has its key.
    if (isExpress || (await find(id))) await callStore((done) => store.destroy(id.key, done))
  })

  return {
    cookieName: isExpress
      ? from.name || (from as { key?: string }).key || 'connect.sid'
      : from.cookieName || 'sessionId',
    verify(value) {
      if (!value.startsWith(prefix)) return undefined
      const { valid, value: signed } = signer.unsign(value.slice(prefix.length))
      if (!valid || !signed || typeof signed !== 'string') return undefined
      const pair = isExpress ? undefined : readIdPair(signed)
      const id = pair ?? { key: signed, generation: signed }
      const isUnusual = !pair && (hasGenerator ? signed.startsWith(FORMAT_TAG) : !DEFAULT_ID.test(signed))
      return { id: id.generation, isUnusual, read: () => read(id), end: () => end(id) }
    },
  }
}

/** Both plugins sign as `@fastify/cookie` does. */
function createSigner({ secret, algorithm }: Pick<FromFastifySession, 'secret' | 'algorithm'>): Signer {
  if (typeof (secret as Signer | undefined)?.unsign === 'function') return secret as Signer
  const secrets = [secret].flat()
  if (secrets.length === 0 || !secrets.every((each) => each && (typeof each === 'string' || Buffer.isBuffer(each)))) {
    throw new OptionError('from.secret', 'must be the secret that signed the old cookies, or a list of them.')
  }
  try {
    return fastifyCookie.signerFactory(secrets as string[], algorithm)
  } catch (cause) {
    throw new OptionError('from.algorithm', 'must name a hash, such as "sha256".', { cause })
  }
}

/** Only the store knows whether it has expired: `touch()` extends a session, and may leave `cookie.expires` in the past. */
function fromExpress({ cookie, ...data }: StoredData): OldSession {
  return { data, expiresAt: cookie?.originalMaxAge ? Date.now() + cookie.originalMaxAge : undefined }
}
