import { MAX_ISSUES } from './limits.ts'
import type { Internal, Runner } from './run.ts'

/** Valibot's settings for one run. It reads `lang` once for each issue, and `abortEarly` after one. */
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

/** Only `validate` knows the app's global settings, so they are replaced on their way from there to the schema. */
export function prepareValibot(schema: Internal): Runner | null {
  const run = schema['~run']
  let isOurs = false
  function boundedRun(this: unknown, dataset: unknown, config: unknown): unknown {
    const settings = isOurs ? limitIssues(config) : config
    isOurs = false
    return run.call(this, dataset, settings)
  }
  if (!run || !Reflect.set(schema, '~run', boundedRun)) return null
  return (input) => {
    isOurs = true
    try {
      return schema['~standard'].validate(input)
    } finally {
      isOurs = false
    }
  }
}
