import {
  createCipheriv,
  createDecipheriv,
  createHmac,
  createSecretKey,
  hash,
  hkdfSync,
  type KeyObject,
  randomBytes,
  randomUUID,
  timingSafeEqual,
} from 'node:crypto'
import type { Secret } from '@pagewright/core'

const IV_BYTES = 12
const TAG_BYTES = 16
/** 132 bits. */
const SIGNATURE_LENGTH = 22

/** Node makes these in batches, which is several times as fast as a call of `randomBytes()` for each. */
export const createId = () => randomUUID().replaceAll('-', '')

/** A short name for a text. It needs no secret, so it outlasts a change of secrets. */
export const digest = (text: string, length = 12) => hash('sha256', text, 'base64url').slice(0, length)

/** Signs and encrypts with the first secret, and accepts what any of them has made. */
export class Keys {
  readonly #signing: readonly KeyObject[]
  readonly #sealing: readonly KeyObject[]

  constructor(secrets: readonly Secret[]) {
    const derive = (purpose: string) =>
      secrets.map((secret) =>
        createSecretKey(Buffer.from(hkdfSync('sha256', secret, 'pagewright/drafts', purpose, 32))),
      )
    this.#signing = derive('sign')
    this.#sealing = derive('seal')
  }

  /** `secret` is the position of a secret in the list. */
  sign(text: string, secret = 0): string {
    const hmac = createHmac('sha256', this.#signing[secret] as KeyObject)
    return hmac.update(text).digest('base64url').slice(0, SIGNATURE_LENGTH)
  }

  /** The position of the secret that has made this signature, or -1. */
  findSigner(text: string, signature: string): number {
    const given = Buffer.from(signature)
    if (given.length !== SIGNATURE_LENGTH) return -1
    return this.#signing.findIndex((_, secret) => timingSafeEqual(given, Buffer.from(this.sign(text, secret))))
  }

  /** The result opens only for the same `place`, so that it cannot be moved to another record or visitor. */
  seal(plain: string | Uint8Array, place: string): string {
    const iv = randomBytes(IV_BYTES)
    const cipher = createCipheriv('aes-256-gcm', this.#sealing[0] as KeyObject, iv).setAAD(Buffer.from(place))
    return Buffer.concat([iv, cipher.update(plain), cipher.final(), cipher.getAuthTag()]).toString('base64url')
  }

  open(sealed: string | undefined, place: string): Buffer | undefined {
    const bytes = Buffer.from(sealed ?? '', 'base64url')
    if (bytes.length < IV_BYTES + TAG_BYTES) return undefined
    for (const key of this.#sealing) {
      const decipher = createDecipheriv('aes-256-gcm', key, bytes.subarray(0, IV_BYTES), { authTagLength: TAG_BYTES })
      decipher.setAAD(Buffer.from(place)).setAuthTag(bytes.subarray(-TAG_BYTES))
      try {
        return Buffer.concat([decipher.update(bytes.subarray(IV_BYTES, -TAG_BYTES)), decipher.final()])
      } catch {
        // It may be from the next secret.
      }
    }
    return undefined
  }

  openJson<T>(sealed: string | undefined, place: string): T | undefined {
    const plain = this.open(sealed, place)
    return plain && JSON.parse(plain.toString())
  }
}
