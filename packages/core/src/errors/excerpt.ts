import { escapeHtml } from '../html/escape.ts'

export const LINE_BREAK = /\r\n|\n|\r/

const MAX_LINE_LENGTH = 240

/** The `context` lines on each side of `line`, numbered, with that one marked. `column` adds a caret. */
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
      // Tabs stay tabs, so that the caret is under its character at any tab width.
      return [numbered, `  ${' '.repeat(width)} | ${code.slice(0, column - 1).replace(/[^\t]/g, ' ')}^`]
    })
    .join('\n')
}

/** An excerpt as the content of a `<pre>`, with its marked line highlighted. */
export function highlightExcerpt(excerpt: string): string {
  const highlight = (html: string) => `<mark style="background:#5a2a2a;color:inherit">${html}</mark>`
  return excerpt
    .split('\n')
    .map((line) => (line.startsWith('>') ? highlight(escapeHtml(line)) : escapeHtml(line)))
    .join('\n')
}
