// How much a session may hold, and which flash messages give way.
import type { Carrier } from '../cookie/carrier.ts'
import { quote, SizeError } from '../errors.ts'
import { type FieldChanges, type SessionRecord, sizeOf } from '../stores/store.ts'
import { isFlashField, largestKeyOf } from './field-names.ts'

const MAX_BYTES = 1024 * 1024
const MAX_FLASHES = 100
/** Well below what a cookie holds, since a proxy may allow only 4 KB for all the headers of a response. */
const MAX_FLASH_BYTES_IN_COOKIE = 2048

/** Parallel writes can together pass the limit. Such a session can still be read, renewed and made smaller. */
export function checkSize(record: SessionRecord, changes: FieldChanges): void {
  if (onlyRemoves(changes)) return
  const bytes = sizeOf(record)
  if (bytes <= MAX_BYTES) return
  const remedy = `The limit is ${MAX_BYTES} bytes: keep large data in a database, and only its id in the session.`
  throw new SizeError(bytes, quote(largestKeyOf(record.fields)), remedy)
}

/**
 * The oldest flash fields that have to go, now that `changes` have made `record`. The newest that was just added is
 * never among them, and none is if the session would be too large even without them.
 */
export function findSurplusFlashes(record: SessionRecord, changes: FieldChanges, carrier: Carrier): string[] {
  const names = Object.keys(record.fields).filter(isFlashField).sort()
  if (names.length === 0 || onlyRemoves(changes)) return []

  const isSealed = carrier.measureExcess !== undefined
  // In a cookie, the name and the text each have a line.
  const measure = (name: string) => Buffer.byteLength(name + record.fields[name]) + (isSealed ? 2 : 0)
  const newest = names.findLast((name) => name in changes)
  const maxFlashBytes = isSealed ? MAX_FLASH_BYTES_IN_COOKIE : MAX_BYTES
  let flashBytes = names.reduce((sum, name) => sum + measure(name), 0)
  let excess = carrier.measureExcess?.(record) ?? sizeOf(record) - MAX_BYTES
  const fits = excess <= 0

  const surplus: string[] = []
  for (const name of names) {
    const areTooMany = names.length - surplus.length > MAX_FLASHES || flashBytes > maxFlashBytes
    // What one request adds is kept whole if it fits.
    const givesWay = excess > 0 || (areTooMany && newest !== undefined && !(fits && name in changes))
    if (!givesWay || name === newest) continue
    surplus.push(name)
    flashBytes -= measure(name)
    excess -= measure(name)
  }
  return excess > 0 ? [] : surplus
}

function onlyRemoves(changes: FieldChanges): boolean {
  return Object.values(changes).every((text) => text === null)
}
