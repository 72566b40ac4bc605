// The value of the hidden field `_token`: 1.<id>.<page>.<form>.<user>.<draft>.<signature>
import type { Keys } from './keys.ts'

const VERSION = '1'
const MAX_LENGTH = 200

/** Names one rendering of a form. */
export interface Token {
  readonly id: string
  /** Digests of the page's URL, and of the form's name and key. */
  readonly page: string
  readonly form: string
  /** A digest of the user for whom it was rendered, or `''`. */
  readonly user: string
  /** The id and the version of the draft that the form carries on, or `''`. */
  readonly draft: string
}

export interface PostedToken extends Token {
  readonly text: string
  /** The position of the secret that has signed it. */
  readonly signer: number
}

export function formatToken(keys: Keys, { id, page, form, user, draft }: Token): string {
  const text = `${VERSION}.${id}.${page}.${form}.${user}.${draft}`
  return `${text}.${keys.sign(text)}`
}

/** Returns `undefined` unless we have signed it. */
export function parseToken(keys: Keys, sent: string | undefined): PostedToken | undefined {
  if (sent === undefined || sent.length > MAX_LENGTH) return undefined
  // Copy the string, because V8 may represent it as a slice that keeps the whole request body in memory.
  const text = Buffer.from(sent).toString()
  const [version, id = '', page = '', form = '', user = '', draft = '', signature, more] = text.split('.')
  if (version !== VERSION || signature === undefined || more !== undefined) return undefined
  const signer = keys.findSigner(text.slice(0, -signature.length - 1), signature)
  return signer < 0 ? undefined : { id, page, form, user, draft, text, signer }
}
