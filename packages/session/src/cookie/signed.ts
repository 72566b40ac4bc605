import { createHmac, type KeyObject, timingSafeEqual } from 'node:crypto'
import { andThen, isLive, type Secret, type SessionStore } from '@pagewright/core'
import { LRUCache } from 'lru-cache'
import { formatId, type IdParts, isSameLogin, parseId } from '../record/id.ts'
import type { CookieFormat } from './format.ts'
import { deriveKeys } from './secrets.ts'

const FORMAT = 'i1'
const PATTERN = /^i1\.[\w-]{44}\.[\w-]{43}$/
const CACHE_SIZE = 10_000

/**
 * The contents of a cookie with a valid signature. The store is still asked on every request whether the session
 * exists.
 */
interface VerifiedCookie extends IdParts {
  readonly hasOldSecret: boolean
}

/**
 * The format `i1.<id>.<HMAC-SHA-256 of the id>`. A forged cookie never reaches the store, and a leaked id or a copy of
 * the store is not enough to forge one.
 */
export function createSignedFormat(secrets: readonly Secret[], cookieName: string, store: SessionStore): CookieFormat {
  const keys = deriveKeys(secrets, FORMAT, cookieName)
  const verified = new LRUCache<string, VerifiedCookie>({ max: CACHE_SIZE })

  /**
   * Caches its results, because a visitor sends the same cookie many times and the HMAC is the slowest part of a read.
   */
  function verify(given: string): VerifiedCookie | undefined {
    const known = verified.get(given)
    if (known || !PATTERN.test(given)) return known
    // Copy the string, because V8 may represent it as a slice that keeps the whole Cookie header in memory.
    const cookie = Buffer.from(given).toString()
    const [, id, signature] = cookie.split('.') as [string, string, string]
    const signer = keys.findIndex((key) => timingSafeEqual(Buffer.from(signature), Buffer.from(sign(id, key))))
    if (signer === -1) return undefined
    const contents = { ...parseId(id), hasOldSecret: signer > 0 }
    verified.set(cookie, contents)
    return contents
  }

  return {
    open(cookie) {
      const contents = verify(cookie)
      if (contents === undefined) return undefined
      const { key, generation, hasOldSecret } = contents
      return andThen(store.read(key), (record) => {
        if (!record || !isLive(record)) return undefined
        if (record.generation === generation) return { record, hasOldSecret }
        return isSameLogin(record.generation, generation) ? { supersededKey: key } : undefined
      })
    },
    readId: verify,
    createCookie: (record) => `${FORMAT}.${formatId(record)}.${sign(formatId(record), keys[0])}`,
  }
}

function sign(id: string, key: KeyObject): string {
  return createHmac('sha256', key).update(id).digest('base64url')
}
