import { findFormLocale, type InputEncoding } from '@pagewright/core'

/** What `v.form()` is told about a post when the validation plugin is not there to tell it. */
export class RunOptions {
  [name: string]: unknown
  readonly encoding: InputEncoding
  readonly request: object | undefined

  constructor(encoding: InputEncoding, request: object | undefined) {
    this.encoding = encoding
    this.request = request
  }

  /** It is a getter because asking for the locale makes the response vary by language. */
  get locale(): string | undefined {
    return findFormLocale(this.request)
  }
}
