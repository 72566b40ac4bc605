import { lazy } from '@pagewright/core'
import { defineRule } from '../../define/define-rule.ts'
import { en } from '../../messages/en.ts'
import { checkOrder } from '../../options/checks.ts'
import { count, Option, oneOf } from '../../options/option.ts'
import { countCodePoints } from '../../values/text.ts'

const segmenter = lazy(() => new Intl.Segmenter('en'))
const WINDOW = 256
/** Graphemes are slow to count, so counting stops this far past the bounds. */
const OVERSHOOT = 2000

/** Segments a window at a time, because `Intl.Segmenter` takes quadratic time over a long text. */
function countGraphemes(text: string, enough: number): number {
  let total = 0
  for (let start = 0; total < enough; ) {
    const end = start + WINDOW + ((text.codePointAt(start + WINDOW - 1) ?? 0) > 0xffff ? 1 : 0)
    const segments = [...segmenter().segment(text.slice(start, end))]
    if (end >= text.length) return total + segments.length
    // The last grapheme may continue in the next window, so that window starts with it. A grapheme longer than a whole
    // window is counted more than once.
    total += Math.max(1, segments.length - 1)
    start = segments.length > 1 ? start + (segments.at(-1)?.index ?? 0) : end
  }
  return total
}

const MEASURES = {
  codePoints: countCodePoints,
  graphemes: countGraphemes,
  bytes: (text: string) => Buffer.byteLength(text),
}

/** A string whose length is in range. `unit` counts code points, visible characters (graphemes) or UTF-8 bytes. */
export const stringLength = defineRule({
  name: 'StringLength',
  options: {
    min: count.or(0),
    max: count,
    unit: oneOf('codePoints', 'graphemes', 'bytes').or('codePoints'),
    encoding: new Option<string>(
      '"UTF-8", since text is already decoded',
      (value) => typeof value === 'string' && /^utf-?8$/i.test(value),
    ),
  },
  positional: ['min', 'max', 'encoding'],
  messages: { stringLengthInvalid: en.text, stringLengthTooShort: en.tooShort, stringLengthTooLong: en.tooLong },
  tokens: ['length'],
  create({ min, max, unit }, rejectOption) {
    checkOrder(rejectOption, min, max)
    const measure = MEASURES[unit]
    const limit = max ?? Number.POSITIVE_INFINITY
    const byCodePoints = unit === 'codePoints'
    return {
      // Constraints count code points. Bytes imply only a maximum of those, and graphemes only a minimum.
      constraints: [
        { is: 'minLength', value: unit === 'bytes' ? undefined : min || undefined },
        { is: 'maxLength', value: unit === 'graphemes' ? undefined : max },
      ],
      test(value) {
        if (typeof value !== 'string') return 'stringLengthInvalid'
        // A code point is one or two UTF-16 units, so `length` alone is enough to accept most values.
        if (byCodePoints && value.length >= 2 * min && value.length <= limit) return undefined
        const length = measure(value, (max ?? min) + OVERSHOOT)
        if (length < min) return { code: 'stringLengthTooShort', tokens: { length } }
        return length > limit ? { code: 'stringLengthTooLong', tokens: { length } } : undefined
      },
    }
  },
})
