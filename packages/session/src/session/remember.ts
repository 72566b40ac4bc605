import { type Duration, isPlainObject, parseDuration } from '@pagewright/core'
import { ArgumentError } from '../errors.ts'
import { ignoreNestedRejections, quote } from '../input/invalid-value.ts'

export interface LoginOptions {
  /**
   * "Remember me": `idleTimeout` does not apply to this login, and its cookie outlives the browser. With `true` it lasts
   * for the option `maxAge`, and with a duration for that long.
   *
   * @example
   * await request.session.login(user.id, { remember: data.remember && '90d' })
   */
  remember?: boolean | Duration | null
}

/** Returns what to store in the field `remember`: `true`, milliseconds, or nothing. */
export function readRemember(options: LoginOptions = {}): true | number | undefined {
  if (!isPlainObject(options) || Object.keys(options).some((name) => name !== 'remember')) {
    ignoreNestedRejections(options)
    throw new ArgumentError('login()', 'takes only { remember } after the user id.')
  }
  const { remember } = options as LoginOptions
  if (remember === undefined || remember === null || remember === false) return undefined
  if (remember === true) return true
  const createError = () =>
    new ArgumentError(
      'The option "remember" of login()',
      `must be true, false or a duration of up to 3650 days, such as '30d', not ${quote(remember)}. ` +
        'For the text that a checkbox sends, pass Boolean(text).',
    )
  // A checkbox's "1" would be a millisecond. Its text must never work, or a visitor could choose the duration.
  if (typeof remember === 'string' && !/[a-z]/i.test(remember)) throw createError()
  return parseDuration(remember, createError)
}
