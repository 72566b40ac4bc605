import { toAsciiDigits } from '@pagewright/forms/internal'
import { defineRule } from '../../define/define-rule.ts'
import { en } from '../../messages/en.ts'

const DECIMAL = /^([+-]?\d+(?:\.\d+)?) ?°? ?([NSEW])?$/i
const SEXAGESIMAL = /^(\d{1,3}) ?° ?(\d{1,2}) ?['′’] ?(\d{1,2}(?:\.\d+)?) ?(?:["″”]|'') ?([NSEW])$/i

/** The distance from zero in degrees. `hemispheres` are the letters that this coordinate may end in. */
function parseDegrees(text: string, hemispheres: string): number | undefined {
  const match = SEXAGESIMAL.exec(text) ?? DECIMAL.exec(text)
  if (!match || !hemispheres.includes(match.at(-1)?.toUpperCase() ?? '')) return undefined
  const [degrees = 0, minutes = 0, seconds = 0] = match.slice(1, -1).map(Number)
  return minutes < 60 && seconds < 60 ? Math.abs(degrees) + minutes / 60 + seconds / 3600 : undefined
}

/** Latitude, a comma and longitude, each in decimal degrees or as `48° 51' 30" N`. */
export const gpsPoint = defineRule({
  name: 'GpsPoint',
  messages: { gpsPointIncompleteCoordinate: en.gps, gpsPointConvertError: en.gps, gpsPointOutOfBounds: en.gpsBounds },
  create: () => ({
    normalize: toAsciiDigits,
    test(value) {
      if (typeof value !== 'string') return 'gpsPointConvertError'
      const [first = '', second, extra] = toAsciiDigits(value).split(',', 3)
      if (second === undefined) return 'gpsPointIncompleteCoordinate'
      const latitude = parseDegrees(first.trim(), 'NS')
      const longitude = parseDegrees(second.trim(), 'EW')
      if (latitude === undefined || longitude === undefined || extra !== undefined) return 'gpsPointConvertError'
      return latitude > 90 || longitude > 180 ? 'gpsPointOutOfBounds' : undefined
    },
  }),
})
