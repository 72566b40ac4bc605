import type { Path } from './issue.ts'
import type { MessageOptions, Translator } from './options.ts'

export type Tokens = Readonly<Record<string, unknown>>

/** Writes a token in the notation of a field. Returns `undefined` for one that it leaves as it is. */
export type WriteToken = (token: unknown, options: MessageOptions) => string | undefined

/** The templates and settings from which the messages of one rule are made. */
export interface MessageConfig {
  readonly rule: string
  readonly templates: Readonly<Record<string, string>>
  /** The templates as they were before the user's `messages` replaced some. */
  readonly defaults?: Readonly<Record<string, string>>
  /** The values of tokens such as `%min%`. It is absent when the templates are final text. */
  readonly tokens?: Tokens
  readonly valueObscured?: boolean | undefined
  /** `null` turns translation off. */
  readonly translator?: Translator | null | undefined
}

/**
 * An issue that has no message yet. Only the caller of the validation knows the language, so render.ts adds it last.
 */
export class RawIssue {
  readonly messageConfig: MessageConfig
  readonly code: string
  readonly value: unknown
  readonly tokens: Tokens | undefined
  path: Path = []
  isSecret = false
  writeToken: WriteToken | undefined

  constructor(messageConfig: MessageConfig, code: string, value: unknown, tokens?: Tokens) {
    this.messageConfig = messageConfig
    this.code = code
    this.value = value
    this.tokens = tokens
  }
}

/** Adds `issues` to `all`, and puts `key` at the start of their paths. */
export function collectIssues(all: RawIssue[], issues: readonly RawIssue[], key: string | number): void {
  for (const issue of issues) {
    issue.path = issue.path.length === 0 ? [key] : [key, ...issue.path]
    all.push(issue)
  }
}

/** Creates an issue whose message is final. The message may quote the visitor, so tokens in it are not replaced. */
export function createLiteralIssue(rule: string, code: string, message: string): RawIssue {
  return new RawIssue({ rule, templates: { [code]: message } }, code, undefined)
}
