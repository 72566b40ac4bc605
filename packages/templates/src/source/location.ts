import { formatExcerpt } from '@pagewright/core'

/** A template's text, and the file that it came from if there is one. */
export interface Source {
  readonly file: string | undefined
  readonly text: string
}

const CONTEXT_LINES = 2

/** Adds a template's file, line and excerpt to an error, both in its message and as properties. */
export function locate<E extends Error>(error: E, source: Source, line?: number): E {
  const file = source.file ?? '(string template)'
  const excerpt = line === undefined ? undefined : formatExcerpt(source.text, line, CONTEXT_LINES)
  const reason = error.message
  const message = excerpt === undefined ? `${file}: ${reason}` : `${file}:${line}: ${reason}\n\n${excerpt}`
  const stack = error.stack?.replace(reason, () => message)
  return Object.assign(error, { message, stack, file, line, excerpt })
}
