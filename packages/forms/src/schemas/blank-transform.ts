import type { Description } from '../fields/description.ts'

const VALUE = String.raw`\1(?:\.trim\(\))?`
const NOTHING = '(?:null|undefined|void0)'
const BODY = `${VALUE}\\|\\|${NOTHING}|${VALUE}===?(?:''|"")\\?${NOTHING}:${VALUE}|${VALUE}\\?${VALUE}:${NOTHING}`
const BLANK_TO_NOTHING = new RegExp(String.raw`^\(?(\w+)\)?=>\(?(?:${BODY})\)?$`)

/**
 * Text with a transform such as `(text) => text || null` is meant to be left blank. That is read from the function's
 * source, because a transform may look things up or store them, and so is not called with samples.
 */
export function withTransform(input: Description, transform: unknown): Description {
  if (input.kind !== 'text' || input.isOptional || input.isNullable) return input
  if (input.refusesEmpty || input.explainMissing) return input
  return BLANK_TO_NOTHING.test(String(transform).replace(/\s/g, '')) ? { ...input, allowsEmpty: true } : input
}
