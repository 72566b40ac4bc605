import { isPlainObject } from '../values.ts'
import { MAX_ISSUES } from './limits.ts'
import type { Internal, Runner } from './run.ts'

/**
 * Returns a Valibot config that stops a run at `MAX_ISSUES`. Valibot has no such option, but it reads `lang` once for
 * each issue that it creates, and reads `abortEarly` after an entry has failed. So one getter counts the issues, and
 * the other turns true at the limit.
 */
function limitIssues({ lang, abortEarly, ...others }: Internal): object {
  let issues = 0
  return {
    get lang() {
      issues++
      return lang
    },
    get abortEarly() {
      return issues >= MAX_ISSUES || abortEarly
    },
    ...others,
  }
}

function isKnownConfig(config: unknown): boolean {
  return isPlainObject(config) && 'lang' in config && 'abortEarly' in config
}

/**
 * Valibot's `validate` takes no config: it passes the app's global config to the schema's `~run` method. So `~run` is
 * wrapped, and swaps the config during our calls. Arguments of any other shape are passed on as they are. Returns `null`
 * if the schema is frozen or has no such method.
 */
export function prepareValibot(schema: Internal): Runner | null {
  const run = schema['~run']
  let isOurCall = false
  function boundedRun(this: unknown, ...args: unknown[]): unknown {
    if (isOurCall && isKnownConfig(args[1])) args[1] = limitIssues(args[1])
    // A recursive schema, or a check that parses with this schema, enters this function again.
    isOurCall = false
    return run.apply(this, args)
  }
  if (typeof run !== 'function' || !Reflect.set(schema, '~run', boundedRun)) return null
  return (input) => {
    isOurCall = true
    try {
      return schema['~standard'].validate(input)
    } finally {
      isOurCall = false
    }
  }
}
