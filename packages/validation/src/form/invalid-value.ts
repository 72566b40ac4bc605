import type { RawIssue } from '../messages/raw-issue.ts'

/**
 * A reader returns this in place of a value that failed. A valid value is returned as it is, which allocates nothing.
 */
export class InvalidValue {
  readonly issues: RawIssue[]

  constructor(issues: RawIssue[]) {
    this.issues = issues
  }
}
