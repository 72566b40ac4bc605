import { createSecretKey, hkdfSync, type KeyObject } from 'node:crypto'
import { SecretError } from '../errors.ts'

/** At least 32 bytes, random and private. */
export type Secret = string | Uint8Array

const MIN_BYTES = 32

export function checkSecrets(given: unknown): readonly Secret[] {
  if (!Array.isArray(given)) return [checkSecret(given, 'secret')]
  if (given.length === 0) throw new SecretError('secret', 'is an empty list')
  return given.map((secret, index) => checkSecret(secret, `secret[${index}]`))
}

function checkSecret(secret: unknown, option: string): Secret {
  if (secret === undefined || secret === null) throw new SecretError(option, 'is missing')
  if (typeof secret !== 'string' && !(secret instanceof Uint8Array)) {
    throw new SecretError(option, 'must be a string or a Buffer')
  }
  const bytes = Buffer.byteLength(secret)
  if (bytes < MIN_BYTES) throw new SecretError(option, `has ${bytes} bytes and needs at least ${MIN_BYTES}`)
  return secret
}

/**
 * Derives separate keys for each format and cookie name, so that a cookie made for one purpose is invalid for any
 * other.
 */
export function deriveKeys(
  secrets: readonly Secret[],
  format: string,
  cookieName: string,
): [KeyObject, ...KeyObject[]] {
  const derive = (secret: Secret) => hkdfSync('sha256', secret, 'pagewright/session', `${format} ${cookieName}`, 32)
  return secrets.map((secret) => createSecretKey(Buffer.from(derive(secret)))) as [KeyObject, ...KeyObject[]]
}
