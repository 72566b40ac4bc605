import type { Path } from './issue.ts'
import type { Translator } from './options.ts'

export type Tokens = Readonly<Record<string, unknown>>

/** How one rule words its failures. */
export interface Voice {
  readonly rule: string
  readonly templates: Readonly<Record<string, string>>
  /** The templates as they were before the user's `messages` replaced some. */
  readonly defaults?: Readonly<Record<string, string>>
  /** Absent when the messages are finished text. */
  readonly tokens?: Tokens
  readonly valueObscured?: boolean | undefined
  /** `null` turns translation off. */
  readonly translator?: Translator | null | undefined
}

/** An issue before it has words. The language is known only to whoever asked for the validation. */
export class Failure {
  readonly voice: Voice
  readonly code: string
  readonly value: unknown
  readonly tokens: Tokens | undefined
  path: Path = []
  isSecret = false

  constructor(voice: Voice, code: string, value: unknown, tokens?: Tokens) {
    this.voice = voice
    this.code = code
    this.value = value
    this.tokens = tokens
  }
}

/** Adds `failures` to `all`, as belonging to the member `key`. */
export function collect(all: Failure[], failures: readonly Failure[], key: string | number): void {
  for (const failure of failures) {
    failure.path = failure.path.length === 0 ? [key] : [key, ...failure.path]
    all.push(failure)
  }
}
