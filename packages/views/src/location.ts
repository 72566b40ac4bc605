/** A template's text, and the file that it came from if there is one. */
export interface Source {
  readonly file: string | undefined
  readonly text: string
}

export const LINE_BREAK = /\r\n|\n|\r/

const CONTEXT_LINES = 2
const MAX_LINE_LENGTH = 240

/** Puts a template's file, line and excerpt on an error, both in its message and as properties. */
export function locate<E extends Error>(error: E, source: Source, line?: number): E {
  const file = source.file ?? '(string template)'
  const excerpt = line === undefined ? undefined : excerptOf(source.text, line)
  const reason = error.message
  const message = excerpt === undefined ? `${file}: ${reason}` : `${file}:${line}: ${reason}\n\n${excerpt}`
  const stack = error.stack?.replace(reason, () => message)
  return Object.assign(error, { message, stack, file, line, excerpt })
}

function excerptOf(text: string, line: number): string {
  const first = Math.max(1, line - CONTEXT_LINES)
  const lines = text.split(LINE_BREAK).slice(first - 1, line + CONTEXT_LINES)
  const width = String(first + lines.length - 1).length
  return lines
    .map((code, index) => {
      const shown = code.length > MAX_LINE_LENGTH ? `${code.slice(0, MAX_LINE_LENGTH)}…` : code
      return `${first + index === line ? '>' : ' '} ${String(first + index).padStart(width)} | ${shown}`.trimEnd()
    })
    .join('\n')
}
