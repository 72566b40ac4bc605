import { createHmac, type KeyObject, timingSafeEqual } from 'node:crypto'
import { LRUCache } from 'lru-cache'
import { andThen } from '../maybe-promise.ts'
import type { Secret } from '../options.ts'
import { type IdParts, idOf, isSameLogin, partsOf } from '../session/id.ts'
import { isLive, type SessionStore } from '../stores/store.ts'
import type { Carrier } from './carrier.ts'
import { keysOf } from './secrets.ts'

const FORMAT = 'i1'
const PATTERN = /^i1\.[\w-]{44}\.[\w-]{43}$/
const REMEMBERED = 10_000

/** What a correctly signed cookie says. Whether it still holds is for the store to tell, on every request. */
interface Claim extends IdParts {
  readonly hasOldSecret: boolean
}

/**
 * `i1.<id>.<HMAC-SHA-256 of the id>`. A made-up cookie never reaches the store, and neither an id
 * nor a copy of the store is enough to make a cookie.
 */
export function signedCarrier(secrets: readonly Secret[], cookieName: string, store: SessionStore): Carrier {
  const keys = keysOf(secrets, FORMAT, cookieName)
  const verified = new LRUCache<string, Claim>({ max: REMEMBERED })

  /** A visitor sends the same cookie again and again, and checking it is the dearest part of a read. */
  function claimOf(given: string): Claim | undefined {
    const known = verified.get(given)
    if (known || !PATTERN.test(given)) return known
    // A copy, as a slice would keep the whole Cookie header in memory.
    const cookie = Buffer.from(given).toString()
    const [, id, signature] = cookie.split('.') as [string, string, string]
    const signer = keys.findIndex((key) => timingSafeEqual(Buffer.from(signature), Buffer.from(sign(id, key))))
    if (signer === -1) return undefined
    const claim = { ...partsOf(id), hasOldSecret: signer > 0 }
    verified.set(cookie, claim)
    return claim
  }

  return {
    open(cookie) {
      const claim = claimOf(cookie)
      if (claim === undefined) return undefined
      const { key, generation, hasOldSecret } = claim
      return andThen(store.read(key), (record) => {
        if (!record || !isLive(record)) return undefined
        if (record.generation === generation) return { record, hasOldSecret }
        return isSameLogin(record.generation, generation) ? { supersededKey: key } : undefined
      })
    },
    cookieFor: (record) => `${FORMAT}.${idOf(record)}.${sign(idOf(record), keys[0])}`,
  }
}

function sign(id: string, key: KeyObject): string {
  return createHmac('sha256', key).update(id).digest('base64url')
}
