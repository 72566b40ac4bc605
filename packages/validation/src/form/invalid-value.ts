import type { Failure } from '../messages/raw-issue.ts'

/** Stands in place of a value that was not accepted, so that an accepted one needs no wrapper. */
export class Rejection {
  readonly failures: Failure[]

  constructor(failures: Failure[]) {
    this.failures = failures
  }
}
