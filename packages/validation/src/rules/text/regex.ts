import { defineRule } from '../../define/define-rule.ts'
import { en } from '../../messages/en.ts'
import { Option } from '../../options/option.ts'
import { toScalarText } from '../../values/text.ts'

/** Drops the flags `g` and `y`, with which an expression remembers where its last match ended. */
export function toRegExp(pattern: RegExp | string): RegExp {
  if (pattern instanceof RegExp)
    return new RegExp(pattern.sticky ? `^(?:${pattern.source})` : pattern.source, pattern.flags.replace(/[gy]/g, ''))
  const [, source, flags] = /^\/(.+)\/([dgimsuvy]*)$/s.exec(pattern) ?? []
  return toRegExp(new RegExp(source ?? pattern, flags))
}

function compiles(make: () => RegExp): boolean {
  try {
    return make() instanceof RegExp
  } catch {
    return false
  }
}

export const pattern = new Option<RegExp | string>(
  'a regular expression, or one in a string such as "^a+$" or "/^a+$/i"',
  (value) => value instanceof RegExp || (typeof value === 'string' && value !== '' && compiles(() => toRegExp(value))),
)

/** Matches a regular expression, anywhere in the text unless it is anchored. */
export const regex = defineRule({
  name: 'Regex',
  options: { pattern: pattern.required() },
  main: 'pattern',
  messages: { regexInvalid: en.text, regexNotMatch: en.pattern, regexErrorous: en.unchecked },
  create({ pattern }) {
    const expression = toRegExp(pattern)
    // JSON Schema and browsers take no flags, and read a pattern as Unicode.
    const isPortable = !/[ims]/.test(expression.flags) && compiles(() => new RegExp(expression.source, 'u'))
    return {
      constraints: isPortable ? [{ is: 'pattern', value: new RegExp(expression.source, 'u') }] : [],
      test(value) {
        const text = toScalarText(value)
        if (text === undefined) return 'regexInvalid'
        try {
          return expression.test(text) ? undefined : 'regexNotMatch'
        } catch {
          // The regular expression engine overflowed its backtracking stack.
          return 'regexErrorous'
        }
      },
    }
  },
})
