import { createSecretKey, hkdfSync, type KeyObject } from 'node:crypto'
import type { Secret } from '@pagewright/core'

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
