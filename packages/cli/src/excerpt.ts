/** The lines around `line`, numbered, with that one marked. `column` adds a caret. */
export function excerptOf(text: string, line: number, context: number, column?: number): string {
  const first = Math.max(1, line - context)
  const lines = text.split(/\r\n|\n|\r/).slice(first - 1, line + context)
  const width = String(first + lines.length - 1).length
  return lines
    .flatMap((code, index) => {
      const isIt = first + index === line
      const numbered = `${isIt ? '>' : ' '} ${String(first + index).padStart(width)} | ${code}`.trimEnd()
      if (!isIt || column === undefined) return numbered
      // Tabs stay tabs, so that the caret is under its character at any tab width.
      return [numbered, `  ${' '.repeat(width)} | ${code.slice(0, column - 1).replace(/[^\t]/g, ' ')}^`]
    })
    .join('\n')
}
