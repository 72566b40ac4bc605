// How forms and pages use the drafts plugin, if it is registered.

/** The drafts plugin decorates the app and its requests with a `Drafts` under this symbol, and marks the bodies that it knows. */
export const DRAFTS: unique symbol = Symbol.for('pagewright.drafts')

export interface Drafts {
  open(request: object): RequestDrafts
}

/** One form of a page. `key` is `''` unless the form is one of several copies. */
export interface FormName {
  readonly name: string
  readonly key: string
}

/** What drafts knows during one request. */
export interface RequestDrafts {
  /** A digest of the user who is logged in, or `''`. */
  readonly user: string
  /** Set if the request is a post with a token that we signed. A live check is not such a post. */
  readonly post: DraftPost | undefined
  /** Returns the token of one rendering. If the form shows `draft`, a post with that token replaces the draft. */
  createToken(form: FormName, draft: Draft | undefined): string
  /** The drafts that this visitor has for a form of this page, newest first. */
  listDrafts(form: FormName): Draft[]
  /** What a ticket says of its file, or `undefined` if it is not this visitor's. */
  describeFile(ticket: string): { readonly name: string; readonly isKept: boolean } | undefined
  /** Gives `undefined` if the file is gone, or is not this visitor's. */
  openFile(ticket: string): Promise<File | undefined>
}

export interface Draft {
  readonly id: string
  /** The post, without its passwords, and with tickets in place of its files. */
  readonly body: Record<string, unknown>
  /** Whether the visitor asked for it to be kept, with `form.leave()`. */
  readonly isOnPurpose: boolean
}

/**
 * Why a post must not act. It was sent before, and that answer cannot be given again (`alreadySent`), is still being
 * worked out (`stillSending`) or was lost with its process (`maybeSent`). Or the store is down (`unavailable`), or had
 * no room for the draft that the visitor asked for (`notKept`). Or another user has logged in since the form was shown (`otherUser`).
 */
export type Refusal = 'alreadySent' | 'stillSending' | 'maybeSent' | 'unavailable' | 'notKept' | 'otherUser'

/**
 * How far a post has come. `shown`: the form comes back with what was typed. `acting`: the app has its data, and the
 * status of the answer tells whether it succeeded. `done`: it has succeeded, whatever happens to the answer.
 */
export type Progress = 'shown' | 'acting' | 'done'

export interface ProgressDetails {
  /** The action may run again for the same post. */
  readonly mayRepeat?: boolean
  /** The action threw its `Response`, as a check for a login does. */
  readonly wasThrown?: boolean
  /** What `_seen` has to be for a later post of the same rendering, whose changes count from this one. */
  readonly seen?: string | undefined
}

export interface DraftPost {
  readonly refusal: Refusal | undefined
  report(progress: Progress, details?: ProgressDetails): void
  /** Says that the answer is rendered from the page's template, so that a form which it does not print is gone. */
  reportRender(): void
  /** Starts to keep a file of this post. The answer waits for that. */
  keepFile(file: File): { readonly ticket: string; readonly isKept: Promise<boolean> }
  /** Keeps what was typed as a draft, even if the post succeeds. */
  keepDraft(): Promise<void>
  /** Waits until no other process holds this name, and gives the function that releases it. It sets `refusal` if it fails. */
  lock(name: string): Promise<(() => void) | undefined>
}

/** `holder` is an app or a request. */
export function findDrafts(holder: object | undefined): Drafts | undefined {
  return (holder as { [DRAFTS]?: Drafts } | undefined)?.[DRAFTS]
}

/** A form that was made without the request finds it through the body that it is given. */
export function findRequestDrafts(requestOrBody: unknown): RequestDrafts | undefined {
  return requestOrBody ? findDrafts(requestOrBody as object)?.open(requestOrBody as object) : undefined
}
