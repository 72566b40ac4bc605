import { cacheByName } from './cache.ts'
import { DAY_MS } from './dates.ts'

/** The last moment that a `Date` can hold. */
const MAX_TIME = 8.64e15

/** The clocks of one zone. A wall time is what they show, as the timestamp that has the same digits in UTC. */
export class TimeZone {
  readonly #format: Intl.DateTimeFormat | undefined

  constructor(timeZone: string) {
    if (timeZone !== 'UTC') this.#format = new Intl.DateTimeFormat('en', { timeZone, timeZoneName: 'longOffset' })
  }

  /** How many milliseconds the clocks are ahead of UTC. Before standard time, offsets had seconds. */
  getOffset(time: number): number {
    const text = this.#format?.format(Math.max(-MAX_TIME, Math.min(time, MAX_TIME))) ?? ''
    const [, sign, hours = 0, minutes = 0, seconds = 0] = /GMT([+−-])(\d\d):(\d\d)(?::(\d\d))?/.exec(text) ?? []
    return ((Number(hours) * 60 + Number(minutes)) * 60 + Number(seconds)) * (sign === '+' ? 1000 : -1000)
  }

  toWallTime(time: number): number {
    return time + this.getOffset(time)
  }

  /** The first moment at which the clocks show this time, or `undefined` if they skip it. */
  findMoment(wallTime: number): number | undefined {
    // When the clocks go back, the offset from before the change gives the earlier moment.
    for (const near of [wallTime - DAY_MS, wallTime + DAY_MS]) {
      const moment = wallTime - this.getOffset(near)
      if (this.toWallTime(moment) === wallTime) return moment
    }
    return undefined
  }
}

/** Returns `undefined` for a name that `Intl` does not know. */
export const findTimeZone = cacheByName((name) => {
  try {
    return new TimeZone(name)
  } catch {
    return undefined
  }
})
