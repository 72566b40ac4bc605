import { readFileSync } from 'node:fs'
import { fileURLToPath } from 'node:url'
import { stripVTControlCharacters } from 'node:util'
import { parse } from 'acorn'
import { shown } from '../app.ts'
import { excerptOf } from '../excerpt.ts'

const PLACE = /((?:file:\/\/)?(?:\/|\b[a-z]:\\)[^\n():]*\.\w+)(?::(\d+))?/gi

const escapeHtml = (text: string) => text.replace(/[&<>"']/g, (char) => `&#${char.charCodeAt(0)};`)

/** The page for an app that does not start, or that answered a browser with a bare error. */
export function errorPage(message: string, stack: string, isOwn: (file: string) => boolean): string {
  const place = placeOf(`${message}\n${stack}`, isOwn)
  const lines = place?.excerpt
    .split('\n')
    .map((line) => (line.startsWith('>') ? `<mark>${escapeHtml(line)}</mark>` : escapeHtml(line)))
  return `<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width"><title>Error</title>
<style>
body { max-width: 60rem; margin: 3rem auto; padding: 0 1.5rem; background: #1d2026; color: #e8e8ea; font: 15px/1.5 system-ui, sans-serif }
h1 { color: #ff9b93; font-size: 1.2rem; white-space: pre-wrap; overflow-wrap: anywhere }
pre { overflow: auto; font: 13px/1.6 ui-monospace, monospace } mark { background: #5a2a2a; color: inherit }
</style></head><body>
<h1>${escapeHtml(stripVTControlCharacters(message).split('\n\n')[0] ?? '')}</h1>
${place ? `<p>${escapeHtml(shown(place.file))}:${place.line}</p><pre>${lines?.join('\n')}</pre>` : ''}
${stack ? `<details><summary>Stack</summary><pre>${escapeHtml(stack)}</pre></details>` : ''}
<p>Save a file, and this page tries again.</p></body></html>`
}

/** The first of the app's own files that the error names with a line, or else without one. */
function placeOf(report: string, isOwn: (file: string) => boolean) {
  const named = [...report.matchAll(PLACE)]
    .map(([, path = '', line]) => ({ file: path.startsWith('file:') ? fileURLToPath(path) : path, line }))
    .filter(({ file }) => isOwn(file))
  const place = named.find(({ line }) => line) ?? named[0]
  try {
    const text = place && readFileSync(place.file, 'utf8')
    if (place === undefined || text === undefined) return undefined
    const line = Number(place.line ?? lineOfSyntaxError(place.file, text))
    return { file: place.file, line, excerpt: excerptOf(text, line, 4) }
  } catch {
    return undefined
  }
}

/** Node does not say where the syntax error of an imported module is. */
function lineOfSyntaxError(file: string, text: string): number {
  try {
    if (/\.m?js$/.test(file)) parse(text, { ecmaVersion: 'latest', sourceType: 'module' })
    return 1
  } catch (error) {
    return (error as { loc?: { line: number } }).loc?.line ?? 1
  }
}
