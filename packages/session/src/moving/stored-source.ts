// @fastify/session and express-session: a signed id in the cookie, and the data in a store with callbacks.
import fastifyCookie from '@fastify/cookie'
import { OptionError } from '../errors.ts'
import type { FromExpressSession, FromFastifySession } from '../settings/from-options.ts'
import { callStore, isExpressStore, readExpressSession } from '../stores/express.ts'
import { createGuard } from '../stores/wrap.ts'
import type { OldSession, Source } from './source.ts'

type Options = FromFastifySession | FromExpressSession
type Signer = Extract<FromFastifySession['secret'], { unsign: unknown }>

interface Stored extends Record<string, unknown> {
  cookie?: { expires?: string | Date | null; originalMaxAge?: number | null }
}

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
  const read = guard('read the old session', async (id: string) => {
    const stored = (await readExpressSession(store, id)) as Stored | null | undefined
    return stored ? (isExpress ? fromExpress(stored) : fromFastify(stored)) : undefined
  })
  const end = guard('end the old session', async (id: string) => {
    await callStore((done) => store.destroy(id, done))
  })

  return {
    cookieName: isExpress
      ? from.name || (from as { key?: string }).key || 'connect.sid'
      : from.cookieName || 'sessionId',
    verify(value) {
      if (!value.startsWith(prefix)) return undefined
      const { valid, value: id } = signer.unsign(value.slice(prefix.length))
      return valid && id ? { id, read: () => read(id), end: () => end(id) } : undefined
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
function fromExpress({ cookie, ...data }: Stored): OldSession {
  return { data, expiresAt: cookie?.originalMaxAge ? Date.now() + cookie.originalMaxAge : undefined }
}

/** Like the plugin, this ignores an id that was stored with the data. */
function fromFastify({ cookie, sessionId, encryptedSessionId, ...data }: Stored): OldSession | undefined {
  const expiresAt = (cookie?.expires && new Date(cookie.expires).getTime()) || undefined
  return expiresAt !== undefined && expiresAt <= Date.now() ? undefined : { data, expiresAt }
}
