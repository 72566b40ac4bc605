import { OptionError } from '../errors.ts'

/** Returns a template for each code: the app's own for that code, else the app's for all codes, else the default. */
export function mergeTemplates(
  owner: string,
  defaults: Record<string, string>,
  own: Record<string, string> = {},
  forAll?: string,
): Record<string, string> {
  const codes = Object.keys(defaults)
  const unknown = Object.keys(own).find((code) => !codes.includes(code))
  if (unknown !== undefined)
    throw new OptionError('messages', owner, `has the unknown code "${unknown}". There are: ${codes.join(', ')}`)
  return Object.fromEntries(codes.map((code) => [code, own[code] ?? forAll ?? (defaults[code] as string)]))
}
