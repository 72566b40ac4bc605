/** A template or a route called a form with an argument that it cannot use. */
export class UsageError extends TypeError {
  readonly code = 'PW_FORM_USAGE'
}
