/** Returns how many milliseconds a zone's clocks are ahead of UTC. Before standard time, offsets had seconds. */
export type GetOffset = (time: number) => number

/** No zone has changed its clocks and changed them back within two days, so equal offsets at both ends hold between. */
const SPAN = 2 * 86_400_000
/** The last moment that a `Date` can hold. */
const MAX_TIME = 8.64e15
/** Zones and times can come from visitors, so both caches are bounded. `MAX_SPANS` is for all zones together. */
const MAX_ZONES = 500
const MAX_SPANS = 50_000

const zones = new Map<string, GetOffset>()
const filledCaches = new Set<Map<number, unknown>>()
let spanCount = 0

/** The offsets of a zone, from `Intl`. Throws a `RangeError` for a name that it does not know. */
export function getZoneOffsets(timeZone: string): GetOffset {
  let getOffset = zones.get(timeZone)
  if (getOffset === undefined) {
    getOffset = timeZone === 'UTC' ? () => 0 : cacheBySpan(createReader(timeZone))
    if (zones.size >= MAX_ZONES) zones.clear()
    // In V8 a substring keeps its parent string alive. A clone does not.
    zones.set(structuredClone(timeZone), getOffset)
  }
  return getOffset
}

function createReader(timeZone: string): GetOffset {
  const { format } = new Intl.DateTimeFormat('en', { timeZone, timeZoneName: 'longOffset' })
  return (time) => {
    const text = format(Math.max(-MAX_TIME, Math.min(time, MAX_TIME)))
    const [, sign = '+', hours = 0, minutes = 0, seconds = 0] = /GMT([+−-])(\d\d):(\d\d)(?::(\d\d))?/.exec(text) ?? []
    return ((Number(hours) * 60 + Number(minutes)) * 60 + Number(seconds)) * (sign === '+' ? 1000 : -1000)
  }
}

function cacheBySpan(read: GetOffset): GetOffset {
  /** A span in which the clocks change has `null`, and each of its moments is read from `Intl`. */
  const offsets = new Map<number, number | null>()

  function learn(span: number): number | null {
    const first = read(span * SPAN)
    const offset = first === read((span + 1) * SPAN) ? first : null
    if (++spanCount > MAX_SPANS) {
      for (const cache of filledCaches) cache.clear()
      filledCaches.clear()
      spanCount = 1
    }
    filledCaches.add(offsets.set(span, offset))
    return offset
  }

  return (time) => {
    const span = Math.floor(time / SPAN)
    const known = offsets.get(span)
    return (known === undefined ? learn(span) : known) ?? read(time)
  }
}
