import { escapeHtml } from '../html/escape.ts'

export const LINE_BREAK = /\r\n|\n|\r/

const MAX_LINE_LENGTH = 240

/** Formats `line` with `context` numbered lines on each side, and marks it with `>`. `column` adds a caret below it. */
export function formatExcerpt(text: string, line: number, context: number, column?: number): string {
  const first = Math.max(1, line - context)
  const lines = text.split(LINE_BREAK).slice(first - 1, line + context)
  const width = String(first + lines.length - 1).length
  return lines
    .flatMap((code, index) => {
      const isMarked = first + index === line
      const hasCaret = isMarked && column !== undefined
      const shown = code.length > MAX_LINE_LENGTH && !hasCaret ? `${code.slice(0, MAX_LINE_LENGTH)}…` : code
      const numbered = `${isMarked ? '>' : ' '} ${String(first + index).padStart(width)} | ${shown}`.trimEnd()
      if (!hasCaret) return numbered
      // Keep tabs, so that the caret lines up at any tab width.
      return [numbered, `  ${' '.repeat(width)} | ${code.slice(0, column - 1).replace(/[^\t]/g, ' ')}^`]
    })
    .join('\n')
}

/** Converts an excerpt to HTML for a `<pre>`, with the marked line highlighted. */
export function highlightExcerpt(excerpt: string): string {
  const highlight = (html: string) => `<mark>${html}</mark>`
  return excerpt
    .split('\n')
    .map((line) => (line.startsWith('>') ? highlight(escapeHtml(line)) : escapeHtml(line)))
    .join('\n')
}
