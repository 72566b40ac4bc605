import { stripVTControlCharacters } from 'node:util'
import { escapeHtml, formatExcerpt, highlightExcerpt } from '@pagewright/core'
import { formatPath } from '@pagewright/core/tools'
import { findErrorLocation } from '@pagewright/launcher'

/** Renders the page for an app that does not start, or that answered a browser with an error that is not HTML. */
export function renderErrorPage(message: string, stack: string, isOwn: (file: string) => boolean): string {
  const location = findErrorLocation(`${message}\n${stack}`, isOwn)
  const line = location?.line ?? 1
  return `<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width"><title>Error</title>
<style>
body { max-width: 60rem; margin: 3rem auto; padding: 0 1.5rem; background: #1d2026; color: #e8e8ea; font: 15px/1.5 system-ui, sans-serif }
h1 { color: #ff9b93; font-size: 1.2rem; white-space: pre-wrap; overflow-wrap: anywhere }
pre { overflow: auto; font: 13px/1.6 ui-monospace, monospace }
mark { background: #5a2a2a; color: inherit }
</style></head><body>
<h1>${escapeHtml(stripVTControlCharacters(message).split('\n\n')[0] ?? '')}</h1>
${location ? `<p>${escapeHtml(formatPath(location.file))}:${line}</p><pre>${highlightExcerpt(formatExcerpt(location.text, line, 4))}</pre>` : ''}
${stack ? `<details><summary>Stack</summary><pre>${escapeHtml(stack)}</pre></details>` : ''}
<p>Save a file, and this page tries again.</p></body></html>`
}
