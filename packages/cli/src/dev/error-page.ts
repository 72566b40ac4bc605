import { readFileSync } from 'node:fs'
import { fileURLToPath } from 'node:url'
import { stripVTControlCharacters } from 'node:util'
import { escapeHtml, formatExcerpt, highlightExcerpt } from '@pagewright/core'
import { parse } from 'acorn'
import { formatPath } from '../output/path.ts'

const FILE_AND_LINE = /((?:file:\/\/)?(?:\/|\b[a-z]:\\)[^\n():]*\.\w+)(?::(\d+))?/gi

/** Renders the page for an app that does not start, or that answered a browser with an error that is not HTML. */
export function renderErrorPage(message: string, stack: string, isOwn: (file: string) => boolean): string {
  const location = findErrorLocation(`${message}\n${stack}`, isOwn)
  return `<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width"><title>Error</title>
<style>
body { max-width: 60rem; margin: 3rem auto; padding: 0 1.5rem; background: #1d2026; color: #e8e8ea; font: 15px/1.5 system-ui, sans-serif }
h1 { color: #ff9b93; font-size: 1.2rem; white-space: pre-wrap; overflow-wrap: anywhere }
pre { overflow: auto; font: 13px/1.6 ui-monospace, monospace }
</style></head><body>
<h1>${escapeHtml(stripVTControlCharacters(message).split('\n\n')[0] ?? '')}</h1>
${location ? `<p>${escapeHtml(formatPath(location.file))}:${location.line}</p><pre>${highlightExcerpt(location.excerpt)}</pre>` : ''}
${stack ? `<details><summary>Stack</summary><pre>${escapeHtml(stack)}</pre></details>` : ''}
<p>Save a file, and this page tries again.</p></body></html>`
}

/** Finds the first of the app's own files that the error mentions, and prefers one that has a line number. */
function findErrorLocation(report: string, isOwn: (file: string) => boolean) {
  const named = [...report.matchAll(FILE_AND_LINE)]
    .map(([, path = '', line]) => ({ file: path.startsWith('file:') ? fileURLToPath(path) : path, line }))
    .filter(({ file }) => isOwn(file))
  const location = named.find(({ line }) => line) ?? named[0]
  try {
    const text = location && readFileSync(location.file, 'utf8')
    if (location === undefined || text === undefined) return undefined
    const line = Number(location.line ?? findSyntaxErrorLine(location.file, text))
    return { file: location.file, line, excerpt: formatExcerpt(text, line, 4) }
  } catch {
    return undefined
  }
}

/** Node does not say where the syntax error of an imported module is. */
function findSyntaxErrorLine(file: string, text: string): number {
  try {
    if (/\.m?js$/.test(file)) parse(text, { ecmaVersion: 'latest', sourceType: 'module' })
    return 1
  } catch (error) {
    return (error as { loc?: { line: number } }).loc?.line ?? 1
  }
}
