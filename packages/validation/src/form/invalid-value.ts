import type { RawIssue } from '../messages/raw-issue.ts'

/**
 * A reader returns this in place of a value that failed. A valid value is returned as it is, which allocates nothing.
 */
export class InvalidValue {
  readonly issues: RawIssue[]
  /** For a form: the values of the fields that passed. */
  readonly passed: Record<string, unknown> | undefined

  constructor(issues: RawIssue[], passed?: Record<string, unknown>) {
    this.issues = issues
    this.passed = passed
  }
}
