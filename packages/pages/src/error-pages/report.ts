import { readFileSync, realpathSync } from 'node:fs'
import { fileURLToPath } from 'node:url'
import { escapeHtml, formatExcerpt, highlightExcerpt, isWithin } from '@pagewright/core'

interface SourceLocation {
  readonly file: string
  readonly line: number
  readonly excerpt: string
}

const FRAME = /^\s+at (?:async )?(?:.*? \()?((?:file:\/\/)?(?:\/|[a-z]:\\).*?):(\d+):\d+\)?$/gim
const CONTEXT_LINES = 3

const PANEL = 'margin:2rem auto;padding:1.5rem;max-width:60rem;border-radius:8px;background:#1d2026;color:#e8e8ea'
const CODE =
  'margin:1rem 0 0;padding:0;overflow:auto;background:none;color:inherit;font:13px/1.6 ui-monospace,monospace'

/** Renders the fallback for a site that has no `500` template, or whose `500` template failed. */
export function renderPlainErrorPage(status: number, title: string, message = title): string {
  const detail = message === title ? '' : `<p style="margin:1rem auto;max-width:63rem">${escapeHtml(message)}</p>`
  return `<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width"><title>${status} ${title}</title></head>
<body style="font-family:system-ui,sans-serif"><h1 style="margin:3rem auto 0;max-width:63rem">${status} ${title}</h1>${detail}</body></html>`
}

/** Appends the error's message, source excerpt and stack to an error page. For development only. */
export function appendErrorReport(html: string, error: Error, dirs: readonly string[]): string {
  const place = locateInTemplate(error) ?? locateInCode(error, dirs)
  const origin = error.cause instanceof Error ? error.cause : error
  const message = place
    ? error.message.replace(`${place.file}:${place.line}: `, '').replace(place.excerpt, '')
    : error.message
  const report = `<section lang="en" aria-label="Error report" style="${PANEL};font:15px/1.5 system-ui,sans-serif;text-align:left">
<h2 style="margin:0;color:#ff9b93;font:600 1.15rem/1.4 system-ui,sans-serif;white-space:pre-wrap;overflow-wrap:anywhere">${escapeHtml(message.trim())}</h2>
${place ? `<p style="overflow-wrap:anywhere">${escapeHtml(place.file)}:${place.line}</p><pre style="${CODE}">${highlightExcerpt(place.excerpt)}</pre>` : ''}
<details style="margin-top:1rem"><summary>Stack</summary><pre style="${CODE}">${escapeHtml(String(origin.stack))}</pre></details>
<p style="margin-bottom:0;color:#a5a8b0">Visitors do not see this when NODE_ENV is "production".</p></section>`

  const end = html.lastIndexOf('</body>')
  return end === -1 ? html + report : html.slice(0, end) + report + html.slice(end)
}

function locateInTemplate(error: Error): SourceLocation | undefined {
  const { file, line, excerpt } = error as Partial<SourceLocation>
  return typeof excerpt === 'string' && file && line ? { file, line, excerpt } : undefined
}

/**
 * Finds the innermost stack frame that is in a pages folder. No other file is read, because an error message can
 * contain text that looks like a stack frame.
 */
function locateInCode(error: Error, dirs: readonly string[]): SourceLocation | undefined {
  for (const [, path = '', number] of (error.stack ?? '').replace(error.message, '').matchAll(FRAME)) {
    try {
      const file = realpathSync(path.startsWith('file:') ? fileURLToPath(path) : path)
      if (!dirs.some((dir) => isWithin(realpathSync(dir), file))) continue
      const line = Number(number)
      return { file, line, excerpt: formatExcerpt(readFileSync(file, 'utf8'), line, CONTEXT_LINES) }
    } catch {
      // The file no longer exists, so try the next frame.
    }
  }
  return undefined
}
