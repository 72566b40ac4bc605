import { type GetOffset, getZoneOffsets } from '@pagewright/core'
import { cacheByName } from './cache.ts'
import { DAY_MS } from './dates.ts'

/** The clocks of one zone. A wall time is what they show, as the timestamp that has the same digits in UTC. */
export class TimeZone {
  /** How many milliseconds the clocks are ahead of UTC. */
  readonly getOffset: GetOffset

  constructor(timeZone: string) {
    this.getOffset = getZoneOffsets(timeZone)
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
