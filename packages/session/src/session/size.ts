// The size limits of a session, and the choice of flash messages to drop when it exceeds them.
import type { FieldChanges, SessionRecord } from '@pagewright/core'

import type { CookieFormat } from '../cookie/format.ts'
import { SizeError } from '../errors.ts'
import { quote } from '../input/invalid-value.ts'
import { findLargestKey, isFlashField } from '../record/field-names.ts'
import { measureRecord } from '../stores/measure.ts'

const MAX_BYTES = 1024 * 1024
const MAX_FLASHES = 100
/** Well below the cookie limit, because a proxy may allow only 4 KB for all the headers of a response. */
const MAX_FLASH_BYTES_IN_COOKIE = 2048

/**
 * Throws if the session is too large. Parallel writes can exceed the limit together, so changes that add nothing are
 * always allowed. Such a session can then still be renewed and made smaller.
 */
export function checkSize(record: SessionRecord, changes: FieldChanges): void {
  if (onlyRemoves(changes)) return
  const bytes = measureRecord(record)
  if (bytes <= MAX_BYTES) return
  const remedy = `The limit is ${MAX_BYTES} bytes: keep large data in a database, and only its id in the session.`
  throw new SizeError(bytes, quote(findLargestKey(record.fields)), remedy)
}

/**
 * Returns the oldest flash fields that must be dropped from `record`, which already includes `changes`. The newest
 * added message is never dropped. Returns none if the session would be too large even without them.
 */
export function findSurplusFlashes(record: SessionRecord, changes: FieldChanges, cookieFormat: CookieFormat): string[] {
  const names = Object.keys(record.fields).filter(isFlashField).sort()
  if (names.length === 0 || onlyRemoves(changes)) return []

  const isSealed = cookieFormat.measureExcess !== undefined
  // In a cookie, the name and the text each take an extra byte for a line break.
  const measure = (name: string) => Buffer.byteLength(name + record.fields[name]) + (isSealed ? 2 : 0)
  const newest = names.findLast((name) => name in changes)
  const maxFlashBytes = isSealed ? MAX_FLASH_BYTES_IN_COOKIE : MAX_BYTES
  let flashBytes = names.reduce((sum, name) => sum + measure(name), 0)
  let excess = cookieFormat.measureExcess?.(record) ?? measureRecord(record) - MAX_BYTES
  const fits = excess <= 0

  const surplus: string[] = []
  for (const name of names) {
    const areTooMany = names.length - surplus.length > MAX_FLASHES || flashBytes > maxFlashBytes
    // Messages that this request added are all kept, as long as the session fits.
    const mustDrop = excess > 0 || (areTooMany && newest !== undefined && !(fits && name in changes))
    if (!mustDrop || name === newest) continue
    surplus.push(name)
    flashBytes -= measure(name)
    excess -= measure(name)
  }
  return excess > 0 ? [] : surplus
}

function onlyRemoves(changes: FieldChanges): boolean {
  return Object.values(changes).every((text) => text === null)
}
