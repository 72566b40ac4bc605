import { getAtPath, isPlainObject, parseFieldName } from '@pagewright/core'
import { defineRule } from '../../define/define-rule.ts'
import { en } from '../../messages/en.ts'
import { flag, Option } from '../../options/option.ts'
import { isLooselyEqual, isStrictlyEqual } from './equality.ts'

/** The paths of the fields that a token could name. `a.b` may be one key or two. */
function listFieldPaths(token: unknown): string[][] {
  if (typeof token === 'string')
    return token === '' ? [] : [[token], parseFieldName(token)].filter((steps) => steps.length > 0)
  if (Array.isArray(token)) return token.length > 0 && token.every((step) => typeof step === 'string') ? [token] : []
  const [entry, ...others] = isPlainObject(token) ? Object.entries(token) : []
  return entry && others.length === 0 ? listFieldPaths(entry[1]).map((steps) => [entry[0], ...steps]) : []
}

/**
 * Equal to the field that `token` names in the context: `'password'`, `'user.email'` or `{ user: 'email' }`. With
 * `literal`, or when there is no such field, the value must equal `token` itself. With `strict` off, `'5'` equals `5`.
 */
export const identical = defineRule({
  name: 'Identical',
  options: {
    token: new Option<string | number | boolean | bigint | object>(
      'the name of a field, or a value',
      () => true,
    ).required(),
    strict: flag.or(true),
    literal: flag.or(false),
  },
  main: 'token',
  positional: ['token', 'strict', 'literal'],
  messages: { notSame: en.same },
  create({ token, strict, literal }) {
    const paths = literal ? [] : listFieldPaths(token)
    const equals = strict ? isStrictlyEqual : isLooselyEqual
    return {
      // A confirmation that is optional still has to match once the other field is filled in.
      runsOnBlank: paths.length > 0,
      test(value, context, { read }, run) {
        for (const steps of paths) {
          const other = getAtPath(context, steps)
          if (other !== undefined) return equals(value, read ? read(other, run) : other) ? undefined : 'notSame'
        }
        return (read && value === undefined) || equals(value, token) ? undefined : 'notSame'
      },
    }
  },
})
