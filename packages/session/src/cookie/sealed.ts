import { createCipheriv, createDecipheriv, type KeyObject, randomBytes } from 'node:crypto'
import { isLive, type Secret, type SessionRecord } from '@pagewright/core'
import { SizeError } from '../errors.ts'
import { quote } from '../input/invalid-value.ts'
import { findLargestKey, withoutPolicy } from '../record/field-names.ts'
import type { CookieFormat, OpenedCookie } from './format.ts'
import { deriveKeys } from './secrets.ts'

const FORMAT = 's1'
const PREFIX = `${FORMAT}.`
const NONCE_BYTES = 12
const TAG_BYTES = 16
/** The size limit of browsers for a cookie's name and value together. */
const MAX_BYTES = 4096

export interface SealedFormat extends CookieFormat {
  open(cookie: string): OpenedCookie | undefined
}

/**
 * The format `s1.<nonce, ciphertext and tag in base64url>`, using AES-256-GCM. The expiry times are encrypted with the
 * data.
 */
export function createSealedFormat(secrets: readonly Secret[], cookieName: string): SealedFormat {
  const keys = deriveKeys(secrets, FORMAT, cookieName)
  const room = Math.floor(((MAX_BYTES - `${cookieName}=${PREFIX}`.length) * 3) / 4) - NONCE_BYTES - TAG_BYTES

  function decrypt(cookie: string): { record: SessionRecord; hasOldSecret: boolean } | undefined {
    if (!cookie.startsWith(PREFIX) || cookie.length > MAX_BYTES) return undefined
    const sealed = Buffer.from(cookie.slice(PREFIX.length), 'base64url')
    // Node's base64 decoder skips invalid characters, so encode the bytes again to check that the cookie is unchanged.
    if (sealed.length < NONCE_BYTES + TAG_BYTES || PREFIX + sealed.toString('base64url') !== cookie) return undefined
    for (const key of keys) {
      const text = unseal(sealed, key)
      if (text !== undefined) return { record: parseRecord(text), hasOldSecret: key !== keys[0] }
    }
    return undefined
  }

  return {
    open(cookie) {
      const opened = decrypt(cookie)
      return opened && isLive(opened.record) ? opened : undefined
    },
    readId: (cookie) => decrypt(cookie)?.record,
    createCookie(record) {
      const whole = serializeRecord(record)
      const text = Buffer.byteLength(whole) <= room ? whole : serializeData(record)
      const cookie = PREFIX + seal(text, keys[0]).toString('base64url')
      const bytes = `${cookieName}=${cookie}`.length
      if (bytes <= MAX_BYTES) return cookie
      const remedy = `A cookie holds ${MAX_BYTES} bytes: keep less in it, or pass a "store" such as sqliteStore(db).`
      throw new SizeError(bytes, quote(findLargestKey(record.fields)), remedy)
    },
    measureExcess: (record) => Buffer.byteLength(serializeData(record)) - room,
  }
}

function seal(text: string, key: KeyObject): Buffer {
  const nonce = randomBytes(NONCE_BYTES)
  const cipher = createCipheriv('aes-256-gcm', key, nonce)
  return Buffer.concat([nonce, cipher.update(text), cipher.final(), cipher.getAuthTag()])
}

function unseal(sealed: Buffer, key: KeyObject): string | undefined {
  const decipher = createDecipheriv('aes-256-gcm', key, sealed.subarray(0, NONCE_BYTES), { authTagLength: TAG_BYTES })
  const plain = decipher.setAuthTag(sealed.subarray(-TAG_BYTES)).update(sealed.subarray(NONCE_BYTES, -TAG_BYTES))
  try {
    decipher.final()
  } catch {
    return undefined
  }
  return plain.toString()
}

/**
 * Writes a line of metadata, then each field's name and text on lines of their own. Nested JSON would waste space on
 * escapes.
 */
function serializeRecord({ key, generation, userId, createdAt, idleUntil, endsAt, fields }: SessionRecord): string {
  const head = JSON.stringify([key, generation, userId, createdAt, idleUntil, endsAt])
  return [head, ...Object.entries(fields).flat()].join('\n')
}

/** The policy gives way in a full cookie, so that it takes no room from the app's data. */
function serializeData(record: SessionRecord): string {
  return serializeRecord({ ...record, fields: withoutPolicy(record.fields) })
}

function parseRecord(text: string): SessionRecord {
  const lines = text.split('\n')
  const [key, generation, userId, createdAt, idleUntil, endsAt] = JSON.parse(lines[0] as string)
  const fields: Record<string, string> = {}
  for (let index = 1; index < lines.length; index += 2) fields[lines[index] as string] = lines[index + 1] as string
  return { key, generation, userId, createdAt, idleUntil, endsAt, fields }
}
