// VineJS reports every issue to an error reporter, which a call may replace. Ours ends the run at the limit of issues.
import { MAX_ISSUES } from './limits.ts'
import type { Internal, Runner } from './run.ts'

export function prepareVine(schema: Internal): Runner | null {
  if (typeof schema.tryValidate !== 'function' || typeof schema.errorReporter !== 'function') return null

  function errorReporter(): unknown {
    const reporter = schema.errorReporter()
    const { report } = reporter
    let count = 0
    function reportUpToLimit(...args: unknown[]): unknown {
      const result = report.apply(reporter, args)
      if (++count >= MAX_ISSUES) throw reporter.createError()
      return result
    }
    reporter.report = reportUpToLimit
    return reporter
  }

  return async (input) => {
    const [error, value] = await schema.tryValidate(input, { errorReporter })
    return error ? { issues: error.messages.map((issue: Internal) => ({ ...issue, path: issue.field })) } : { value }
  }
}
