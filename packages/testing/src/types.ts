import type { IncomingHttpHeaders } from 'node:http'

/** Text or a number to type or choose, a boolean for a checkbox, a file, or `null` to clear. `undefined` is skipped. */
export type FormValue = string | number | bigint | boolean | File | null | undefined | readonly FormValue[] | FormValues

/** Values by the names of their fields. `{ rows: [{ sku: 'a' }] }` is the same as `{ 'rows[0][sku]': 'a' }`. */
export interface FormValues {
  readonly [name: string]: FormValue
}

export interface RequestOptions {
  /** Replace those that a browser sends, also after a redirect. `undefined` leaves a header out. */
  headers?: Readonly<Record<string, string | undefined>>
}

export interface ClientOptions extends RequestOptions {
  /** Where the app believes it is, for absolute URLs and the domains of cookies. Default `http://localhost`. */
  origin?: string
  /** How many milliseconds a streamed body may take to end. Default 3,000 for events, and 30,000 for others. */
  streamTimeout?: number
}

export interface SubmitOptions extends RequestOptions {
  /** The button to press: its text, name, value or `name=value`, or a selector. Default: the one that Enter presses. */
  button?: string
  /** The form's id, name, `aria-label` or action name, or a selector. Default: the one with these fields and button. */
  form?: string
}

/** One visitor, with cookies of their own. */
export interface Client {
  /** Opens a URL, and follows its redirects. */
  get(url: string, options?: RequestOptions): Promise<Page>
  /** Posts exactly these values with no form, to send what a visitor could not. */
  post(url: string, values?: FormValues, options?: RequestOptions): Promise<Page>
}

/**
 * The response at the end of any redirects. It never changes, so it can be submitted more than once. After a link or a
 * form gets 204 or 205, it has that status and those headers, and is otherwise the page on which the visitor stays.
 */
export interface Page {
  readonly status: number
  /** The path and the query. */
  readonly url: string
  /** By their names in lower case. */
  readonly headers: IncomingHttpHeaders
  /** The body as text, whatever its type. */
  readonly html: string
  /** The body, decompressed. */
  readonly bytes: Uint8Array
  /** The message of each invalid field by its name, and that of the whole form under `''`. */
  readonly errors: Record<string, string>
  /** The text of the first match, with white space collapsed. It throws if nothing matches. Default `body`. */
  text(selector?: string): string
  /** The text of every match. */
  texts(selector: string): string[]
  /** What a form's fields hold. If there are several forms, name one as for `submit()`. */
  formData(form?: string): FormData
  /** Fills in a form and sends it as a browser would. Constraints such as `required` are not checked. */
  submit(values?: FormValues, options?: SubmitOptions): Promise<Page>
  /** Follows a link, given its text or a selector. */
  follow(link: string, options?: RequestOptions): Promise<Page>
}
