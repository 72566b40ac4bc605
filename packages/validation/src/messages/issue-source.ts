import type { Issue } from './issue.ts'
import type { RawIssue } from './raw-issue.ts'

class Existing {
  constructor(target: object) {
    // biome-ignore lint/correctness/noConstructorReturn: it makes a subclass add its private fields to `target`
    return target
  }
}

/**
 * Links an issue to the raw issue that it was written from, by a private field on the plain object. JSON and deep
 * comparisons do not see that, and it costs far less than a WeakMap or a property that is not enumerable.
 */
export class IssueSource extends Existing {
  readonly #raw: RawIssue

  private constructor(issue: Issue, raw: RawIssue) {
    super(issue)
    this.#raw = raw
  }

  static link(issue: Issue, raw: RawIssue): Issue {
    return new IssueSource(issue, raw) as object as Issue
  }

  static find(issue: object): RawIssue | undefined {
    return #raw in issue ? issue.#raw : undefined
  }
}
