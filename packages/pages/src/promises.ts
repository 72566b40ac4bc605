// Node ends the process when a promise rejects with no handler. These give one to the promises that we are handed.
import { isThenable } from './eventually.ts'

/** Data is a few named values, of which some may be groups. Long lists are rows, and are not searched. */
const MAX_DEPTH = 3
const MAX_VALUES = 200

/** For a promise that was given where none can be awaited, and is reported as a mistake in another way. */
export function ignoreRejection(value: unknown): void {
  if (value instanceof Promise) value.catch(() => {})
}

/** Has `onRejected` hear of each promise in the data that rejects. Whoever awaits one later still gets its error. */
export function watchPromises(data: unknown, onRejected: (error: unknown) => void = () => {}): void {
  let budget = MAX_VALUES
  let level = [data]
  for (let depth = 0; depth < MAX_DEPTH && level.length > 0; depth++) {
    const groups = level.filter(isGroup)
    level = []
    for (const group of groups) {
      for (const key of Array.isArray(group) ? group.keys() : Object.keys(group)) {
        if (budget-- <= 0 && (depth > 0 || Array.isArray(group))) return
        // A getter may be costly, or have an effect.
        const value = Object.getOwnPropertyDescriptor(group, key)?.value
        if (value instanceof Promise) value.catch(onRejected)
        else if (typeof value === 'object') level.push(value)
      }
    }
  }
}

/** For data whose promises nothing is going to await. */
export function logRejections(
  data: unknown,
  { log }: { log: { error(details: object, message: string): void } },
): void {
  watchPromises(data, (err) => log.error({ err }, 'A promise in the data of a page was rejected.'))
}

function isGroup(value: unknown): value is object {
  if (typeof value !== 'object' || value === null || isThenable(value)) return false
  return [Object.prototype, Array.prototype, null].includes(Object.getPrototypeOf(value))
}
