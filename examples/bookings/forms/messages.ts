import type { PagesOptions } from '@pagewright/pages'

/** Words the issues that a schema has no message for. Zod's own, such as "expected string", are for programmers. */
export const translateIssue: PagesOptions['translate'] = (issue, request) => {
  const { code, origin, minimum, maximum, expected, format } = issue
  if (code === 'too_small' && origin === 'string') return request.t('invalid.required')
  if (code === 'too_small' && origin === 'number') return request.t('invalid.tooSmall', { minimum })
  if (code === 'too_big' && origin === 'string') return request.t('invalid.tooLong', { maximum })
  if (code === 'too_big' && origin === 'number') return request.t('invalid.tooBig', { maximum })
  if (expected === 'string') return request.t('invalid.required')
  if (expected === 'number' || expected === 'int') return request.t('invalid.integer')
  if (expected === 'date') return request.t('invalid.dateTime')
  if (format === 'time') return request.t('invalid.time')
  if (format === 'email') return request.t('invalid.email')
  // A message from `fail()` has no code, and is already translated.
  return code ? request.t('invalid.other') : undefined
}
