import { createHmac, type KeyObject, timingSafeEqual } from 'node:crypto'
import { andThen } from '../maybe-promise.ts'
import type { Secret } from '../options.ts'
import { idOf, isSameLogin, partsOf } from '../session/id.ts'
import { isLive, type SessionStore } from '../stores/store.ts'
import type { Carrier } from './carrier.ts'
import { keysOf } from './secrets.ts'

const FORMAT = 'i1'
const PATTERN = /^i1\.([\w-]{44})\.([\w-]{43})$/

/**
 * `i1.<id>.<HMAC-SHA-256 of the id>`. A made-up cookie never reaches the store, and neither an id
 * nor a copy of the store is enough to make a cookie.
 */
export function signedCarrier(secrets: readonly Secret[], cookieName: string, store: SessionStore): Carrier {
  const keys = keysOf(secrets, FORMAT, cookieName)
  return {
    open(cookie) {
      const [, id, signature] = PATTERN.exec(cookie) ?? []
      if (id === undefined || signature === undefined) return undefined
      const given = Buffer.from(signature, 'latin1')
      const signer = keys.findIndex((key) => timingSafeEqual(given, Buffer.from(sign(id, key), 'latin1')))
      if (signer === -1) return undefined

      const { key, generation } = partsOf(id)
      return andThen(store.read(key), (record) => {
        if (!record || !isLive(record)) return undefined
        if (record.generation === generation) return { record, hasOldSecret: signer > 0 }
        return isSameLogin(record.generation, generation) ? { supersededKey: key } : undefined
      })
    },
    cookieFor: (record) => `${FORMAT}.${idOf(record)}.${sign(idOf(record), keys[0])}`,
  }
}

function sign(id: string, key: KeyObject): string {
  return createHmac('sha256', key).update(id).digest('base64url')
}
