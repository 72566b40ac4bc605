import { escapeHtml, readHeader } from '@pagewright/core'
import type { FastifyReply } from 'fastify'

const NONCE = /^'nonce-(.+)'$/

/** A `<style>` that the response's content security policy allows, or nothing. Our pages are readable without one. */
export function writeStyle(reply: FastifyReply, css: string): string {
  const lists = readHeader(reply, 'content-security-policy').split(',').map(findStyleSources)
  const nonce = lists.flat().find((source) => source && NONCE.test(source))
  if (!lists.every((sources) => !sources || (nonce && sources.includes(nonce)) || allowsInline(sources))) return ''
  return `<style${nonce ? ` nonce="${escapeHtml(nonce.replace(NONCE, '$1'))}"` : ''}>${css}</style>`
}

function findStyleSources(policy: string): string[] | undefined {
  const directives = policy.split(';').map((each) => each.trim().split(/\s+/))
  const find = (name: string) => directives.find(([first]) => first?.toLowerCase() === name)
  return find('style-src-elem') ?? find('style-src') ?? find('default-src')
}

/** A nonce or a hash turns 'unsafe-inline' off. */
function allowsInline(sources: string[]): boolean {
  return sources.includes("'unsafe-inline'") && !sources.some((each) => /^'(nonce|sha\d+)-/.test(each))
}
