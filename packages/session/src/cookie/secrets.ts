import { createSecretKey, hkdfSync, type KeyObject } from 'node:crypto'
import { SecretError } from '../errors.ts'
import type { Secret } from '../options.ts'

const MIN_BYTES = 32

export function secretsOf(given: unknown): readonly Secret[] {
  if (!Array.isArray(given)) return [checked(given, 'secret')]
  if (given.length === 0) throw new SecretError('secret', 'is an empty list')
  return given.map((secret, index) => checked(secret, `secret[${index}]`))
}

function checked(secret: unknown, option: string): Secret {
  if (secret === undefined || secret === null) throw new SecretError(option, 'is missing')
  if (typeof secret !== 'string' && !(secret instanceof Uint8Array)) {
    throw new SecretError(option, 'must be a string or a Buffer')
  }
  const bytes = Buffer.byteLength(secret)
  if (bytes < MIN_BYTES) throw new SecretError(option, `has ${bytes} bytes and needs at least ${MIN_BYTES}`)
  return secret
}

/** A key of its own for each format and cookie name, so that a cookie made for one use fits no other. */
export function keysOf(secrets: readonly Secret[], format: string, cookieName: string): [KeyObject, ...KeyObject[]] {
  const derive = (secret: Secret) => hkdfSync('sha256', secret, 'pagewright/session', `${format} ${cookieName}`, 32)
  return secrets.map((secret) => createSecretKey(Buffer.from(derive(secret)))) as [KeyObject, ...KeyObject[]]
}
