import { isObject, parseFieldName, toArray } from '@pagewright/core'
import { defineRule, type FactoryOptions, type TestResult } from '../../define/define-rule.ts'
import { en } from '../../messages/en.ts'
import { createLiteralIssue } from '../../messages/raw-issue.ts'
import { flag, func, Option, oneOrMore, text } from '../../options/option.ts'
import type { Rule } from '../../validator/rule.ts'
import { isAsyncFunction } from '../../values/async.ts'
import { throwIfRequestMissing } from '../shared/request.ts'
import { type AsyncBy, callAndHandle } from '../shared/service.ts'

interface CallbackScope {
  /** Sets the message for this call's failure. It may contain tokens. */
  setMessage(message: string): void
}

// biome-ignore lint/suspicious/noExplicitAny: the value's type is the field's, which a rule cannot know
type Callback<Returned = unknown> = (this: CallbackScope, value: any, context: any, ...extra: any[]) => Returned

const factory = defineRule({
  name: 'Callback',
  options: {
    callback: func<Callback>().required(),
    callbackOptions: new Option<object>('a list or an object of further arguments', isObject),
    throwExceptions: flag.or(false),
    async: flag,
    field: text,
    reads: oneOrMore(text),
    bind: flag,
  },
  main: 'callback',
  aliases: { options: 'callbackOptions' },
  messages: { callbackValue: en.refused, callbackInvalid: en.unchecked },
  create({ callback, callbackOptions = [], throwExceptions, async, field, reads }) {
    const extra = Object.values(callbackOptions)
    const path = field === undefined ? [] : parseFieldName(field)

    // A rest parameter, or one with a default, is there for `callbackOptions` and must not get the request.
    const takesRequest = callback.length > 2 + extra.length

    function onError(error: unknown, request: unknown): 'callbackInvalid' {
      if (takesRequest) throwIfRequestMissing(error, 'The function of callback()', request)
      if (throwExceptions) throw error
      return 'callbackInvalid'
    }

    function interpretResult(returned: unknown, template: string | undefined): TestResult<'callbackValue'> {
      if (!returned) return { code: 'callbackValue', template, path }
      if (typeof returned !== 'string') return undefined
      const issue = createLiteralIssue('Callback', 'callbackValue', returned)
      issue.path.push(...path)
      return issue
    }

    return {
      isAsync: async ?? isAsyncFunction(callback),
      reads: reads === undefined ? undefined : toArray(reads),
      test(value, context, _source, run) {
        let template: string | undefined
        const scope: CallbackScope = {
          setMessage(message) {
            template = message
          },
        }
        const call = () =>
          callback.call(scope, value, context ?? {}, ...(takesRequest ? [...extra, run?.request] : extra))
        return callAndHandle<TestResult<'callbackValue' | 'callbackInvalid'>>(
          call,
          (returned) => interpretResult(returned, template),
          (error) => onError(error, run?.request),
        )
      },
    }
  },
})

/**
 * Calls your function with `(value, context, ...callbackOptions, request)`. The function returns `true`, `false` or a
 * message. An exception becomes `callbackInvalid`, unless `throwExceptions` is on. Set `async` for a function that
 * returns a promise but is not declared `async`. In a rule for a whole form, `field` names the field that gets the
 * issue, and `reads` names the fields that must be valid first. `this.setMessage()` works with or without `bind`.
 */
export const callback = factory as <Returned>(
  options: Callback<Returned> | (Omit<FactoryOptions<typeof factory>, 'callback'> & { callback: Callback<Returned> }),
) => Rule<AsyncBy<Returned>>
