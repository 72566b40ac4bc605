/** A template or a route called a form with an argument that it cannot use. */
export class UsageError extends TypeError {
  readonly code = 'PW_FORM_USAGE'
}

/** A post holds more than its form can show again. The message is for the visitor, whose browser still has the form. */
export class TooLargeError extends RangeError {
  readonly code = 'PW_FORM_TOO_LARGE'
  readonly statusCode = 413

  constructor(reason: string) {
    super(`The form is too large to be shown again: ${reason}. Go back, and send fewer rows.`)
  }
}
