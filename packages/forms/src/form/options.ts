import type { MaybePromise, Refusal, SchemaIssue } from '@pagewright/core'

export interface FormOptions {
  /** Tells the forms of one page apart: it starts the ids of messages, and `hidden()` sends it. Default `default`. */
  name?: string
  /**
   * With the request, a JSON body is not converted, the messages of `v.form()` are in the visitor's language, and the
   * form takes part in drafts.
   */
  request?: { headers: { 'content-type'?: string | undefined } }
  /**
   * What the form edits, as it is stored now, or `null` for something new. A function gets the key of a copy. Only
   * `read()` can wait for a promise.
   */
  record?: object | null | ((key: string) => MaybePromise<object | null | undefined>)
}

export interface LiveUrls {
  readonly script: string
  /** The page that has the action. Checks go only there, because any other route would take them for real posts. */
  readonly page: string
  /** The same page without a locale in its path. The form of a query has none, because it has no action. */
  readonly place: string | undefined
}

/** For the form of a page that may be shown inside another, as in a dialog. */
export interface Embedding {
  /** Goes into the form's ids. */
  readonly idScope: string
  /** The further attributes of the `<form>`, if this render is shown so. */
  findAttributes(): Record<string, string> | undefined
}

/** The further options that the pages plugin passes. */
export interface PageFormOptions extends FormOptions {
  /** For a form that is only shown: the place that its schema comes from, which is the same for all requests. */
  source?: object | undefined
  translate?: ((issue: SchemaIssue) => string | undefined) | undefined
  /** The caller calls `reviseMessages()` after rendering. Without that, the form has to guess which issues have no place. */
  checksShown?: boolean
  embedding?: Embedding | undefined
  getLiveUrls?: () => LiveUrls
  /** Waits until no other save of the record with this id is under way. It gives a refusal if that takes too long. */
  takeTurn?: ((id: string | undefined) => Promise<Refusal | undefined>) | undefined
  /** Called when the template prints the same form for the second time. */
  onPrintedTwice?: () => void
}
