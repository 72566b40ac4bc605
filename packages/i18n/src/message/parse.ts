import { isNumberSkeleton, type MessageFormatElement, parse, TYPE } from '@formatjs/icu-messageformat-parser'
import { keepApostrophes } from './apostrophes.ts'

export type Element = MessageFormatElement

/** Parses an ICU message. `<b>…</b>` is a tag. If the message has a `<` that fits no tag, all of them are text. */
export function parseMessage(source: string, locale: string): Element[] {
  const text = keepApostrophes(source)
  // The locale decides whether the skeleton `j` has 12 or 24 hours.
  const options = text.includes('::') ? { locale: new Intl.Locale(locale) } : {}
  try {
    const elements = parse(text, options)
    const { tagNames, argumentNames } = listNames(elements)
    if (!tagNames.some((name) => argumentNames.includes(name))) return elements
  } catch {
    // A mistake that has nothing to do with tags is thrown again below.
  }
  return parse(text, { ...options, ignoreTag: true })
}

/** Lists the elements of a message, and those inside its tags and branches. */
export function listElements(elements: readonly Element[]): Element[] {
  return elements.flatMap((element) => {
    const branches = 'options' in element ? Object.values(element.options).flatMap(({ value }) => value) : []
    return [element, ...listElements(element.type === TYPE.tag ? element.children : branches)]
  })
}

export function listNames(elements: readonly Element[]): { argumentNames: string[]; tagNames: string[] } {
  const argumentNames = new Set<string>()
  const tagNames = new Set<string>()
  for (const element of listElements(elements)) {
    if (element.type === TYPE.tag) tagNames.add(element.value)
    else if (element.type !== TYPE.literal && element.type !== TYPE.pound) argumentNames.add(element.value)
  }
  return { argumentNames: [...argumentNames], tagNames: [...tagNames] }
}

/** Lists the arguments that a skeleton multiplies by a fraction, as `::scale/0.01` does with cents. */
export function listFractionNames(elements: readonly Element[]): string[] {
  return listElements(elements).flatMap((element) => {
    if (element.type !== TYPE.number || !isNumberSkeleton(element.style)) return []
    return Number.isInteger(element.style.parsedOptions.scale ?? 1) ? [] : element.value
  })
}
