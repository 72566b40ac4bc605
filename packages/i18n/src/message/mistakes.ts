import { type DateTimeSkeleton, isNumberSkeleton, type NumberSkeleton, TYPE } from '@formatjs/icu-messageformat-parser'
import { type Element, listElements, parseMessage } from './parse.ts'

const DATE_STYLES = ['short', 'medium', 'long', 'full']
const STYLES: Partial<Record<TYPE, { known: string[]; skeleton: string }>> = {
  [TYPE.number]: { known: ['integer', 'percent'], skeleton: '::currency/EUR' },
  [TYPE.date]: { known: DATE_STYLES, skeleton: '::yMMMd' },
  [TYPE.time]: { known: DATE_STYLES, skeleton: '::jm' },
}
const PLURAL_FORM = /^(zero|one|two|few|many|other|=-?\d+(\.\d+)?)$/

/** Returns what is wrong with a message, as the end of a sentence about it. */
export function findMistake(source: string, locale: string): string | undefined {
  let elements: Element[]
  try {
    elements = parseMessage(source, locale)
  } catch (error) {
    return describeSyntaxError(error as Error, source)
  }
  return listElements(elements)
    .map((element) => findElementMistake(element, locale))
    .find(Boolean)
}

function describeSyntaxError(
  { message, location }: Error & { location?: { start: { offset: number } } },
  source: string,
) {
  // The parser's messages are codes, such as MISSING_OTHER_CLAUSE.
  const reason = /^[A-Z_]+$/.test(message) ? message.toLowerCase().replaceAll('_', ' ') : message
  const place = location ? ` at character ${location.start.offset + 1}` : ''
  const advice = source.includes('{{') ? ' A value has single braces, as in {name}.' : ''
  return `is not valid ICU: ${reason}${place}.${advice}`
}

/** These parse, but would be silently ignored, or would fail only when the message is shown. */
function findElementMistake(element: Element, locale: string): string | undefined {
  if (element.type === TYPE.plural) {
    const unknown = Object.keys(element.options).find((form) => !PLURAL_FORM.test(form))
    return (
      unknown && `has the plural form "${unknown}". The forms are zero, one, two, few, many, other, and such as =0.`
    )
  }
  const styles = STYLES[element.type]
  const { style } = element as { style?: string | NumberSkeleton | DateTimeSkeleton | null }
  if (typeof style === 'object' && style !== null) return findSkeletonMistake(style, locale)
  if (styles === undefined || typeof style !== 'string' || styles.known.includes(style)) return undefined
  return `has the style "${style}". Use ${styles.known.join(', ')}, or a skeleton such as ${styles.skeleton}.`
}

/** The parser turns a skeleton into options for Intl, but does not ask whether Intl takes them. */
function findSkeletonMistake(skeleton: NumberSkeleton | DateTimeSkeleton, locale: string): string | undefined {
  try {
    if (!isNumberSkeleton(skeleton)) new Intl.DateTimeFormat(locale, skeleton.parsedOptions)
    else if (Number.isNaN(skeleton.parsedOptions.scale)) return 'has a skeleton whose scale is not a number.'
    else new Intl.NumberFormat(locale, skeleton.parsedOptions as Intl.NumberFormatOptions)
    return undefined
  } catch (error) {
    return `has a skeleton that Intl refuses: ${(error as Error).message}`
  }
}
