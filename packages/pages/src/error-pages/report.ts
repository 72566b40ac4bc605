import { readFileSync, realpathSync } from 'node:fs'
import { fileURLToPath } from 'node:url'
import { escapeHtml, formatExcerpt, highlightExcerpt, isWithin } from '@pagewright/core'
import type { FastifyReply } from 'fastify'
import { writeStyle } from './style.ts'

interface SourceLocation {
  readonly file: string
  readonly line: number
  readonly excerpt: string
}

const FRAME = /^\s+at (?:async )?(?:.*? \()?((?:file:\/\/)?(?:\/|[a-z]:\\).*?):(\d+):\d+\)?$/gim
const CONTEXT_LINES = 3

const PAGE_STYLE = 'body{margin:3rem auto;padding:0 1rem;max-width:63rem;font-family:system-ui,sans-serif}'
/** The id outweighs the rules of the site's own stylesheet. */
const REPORT_STYLE = `
#pagewright-report{margin:2rem auto;padding:1.5rem;max-width:60rem;border-radius:8px;background:#1d2026;color:#e8e8ea;font:15px/1.5 system-ui,sans-serif;text-align:left;overflow-wrap:anywhere}
#pagewright-report h2{margin:0;color:#ff9b93;font:600 1.15rem/1.4 system-ui,sans-serif;white-space:pre-wrap}
#pagewright-report pre{margin:1rem 0;padding:0;overflow:auto;background:none;color:inherit;font:13px/1.6 ui-monospace,monospace}
#pagewright-report mark{background:#5a2a2a;color:inherit}
#pagewright-report>p:last-child{margin-bottom:0;color:#a5a8b0}`

/** Renders the fallback for a site that has no `500` template, or whose `500` template failed. */
export function renderPlainErrorPage(reply: FastifyReply, status: number, title: string, message = title): string {
  const detail = message === title ? '' : `<p>${escapeHtml(message)}</p>`
  return `<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width"><title>${status} ${title}</title>${writeStyle(reply, PAGE_STYLE)}</head>
<body><h1>${status} ${title}</h1>${detail}</body></html>`
}

/** The message of a template's error also has its place and source, which do not fit into a heading or a sentence. */
export function describeBriefly(error: { message: string }): string {
  const place = locateInTemplate(error)
  return place
    ? error.message.replace(`${place.file}:${place.line}: `, '').replace(place.excerpt, '').trim()
    : error.message
}

/** Appends the error's message, source excerpt and stack to an error page. For development only. */
export function appendErrorReport(reply: FastifyReply, html: string, error: Error, dirs: readonly string[]): string {
  const place = locateInTemplate(error) ?? locateInCode(error, dirs)
  const origin = error.cause instanceof Error ? error.cause : error
  const report = `${writeStyle(reply, REPORT_STYLE)}<section id="pagewright-report" lang="en" aria-label="Error report">
<h2>${escapeHtml(describeBriefly(error).trim())}</h2>
${place ? `<p>${escapeHtml(place.file)}:${place.line}</p><pre>${highlightExcerpt(place.excerpt)}</pre>` : ''}
<details><summary>Stack</summary><pre>${escapeHtml(String(origin.stack))}</pre></details>
<p>Visitors do not see this when NODE_ENV is "production".</p></section>`

  const end = html.lastIndexOf('</body>')
  return end === -1 ? html + report : html.slice(0, end) + report + html.slice(end)
}

function locateInTemplate(error: object): SourceLocation | undefined {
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
