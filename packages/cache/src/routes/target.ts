// The key of a request, and the same facts as the target of a render. The two must always have the same parts.
import { findNotes, findRequestLocale } from '@pagewright/core'
import type { FastifyRequest } from 'fastify'
import type { Target } from '../nobody/render.ts'

export interface KeyedRoute {
  readonly id: string
  readonly declares: ((parameter: string) => boolean) | undefined
}

const MAX_KEY_LENGTH = 2048
const HTMX_HEADERS = ['hx-request', 'hx-boosted', 'hx-history-restore-request']
const NONE: readonly string[] = []

export function findTarget(request: FastifyRequest, route: KeyedRoute): Target {
  const { host, protocol } = request
  return {
    route,
    host,
    isHttps: protocol === 'https',
    url: keepDeclared(request.originalUrl, route.declares),
    routedPath: dropQuery(request.url),
    mountPath: findNotes(request.raw)?.mountPath,
    locale: findRequestLocale(request),
    headers: pickHeaders(request, host, protocol),
  }
}

/** No part of a request's head can have a line break. Gives `undefined` for a key that is too long. */
export function toKey(target: Target, route: KeyedRoute): string | undefined {
  const { host, isHttps, url, routedPath, mountPath, locale, headers } = target
  let key = `${route.id}${isHttps ? 's' : ''}\n${locale}\n${host}\n${url}`
  if (routedPath !== url || mountPath !== undefined || headers !== undefined)
    key += `\n${routedPath}\n${mountPath}\n${Object.keys(headers ?? {})}`
  return key.length > MAX_KEY_LENGTH ? undefined : key
}

/** Each of these can have only one value, so they cannot multiply the keys without end. */
function pickHeaders({ headers }: FastifyRequest, host: string, protocol: string): Target['headers'] {
  let picked: Target['headers']
  if (headers['x-forwarded-host'] === host) picked = { 'x-forwarded-host': host }
  if (headers['x-forwarded-proto'] === protocol && (protocol === 'http' || protocol === 'https'))
    picked = { ...picked, 'x-forwarded-proto': protocol }
  if (headers['hx-request'] !== 'true') return picked
  for (const name of HTMX_HEADERS) if (headers[name] === 'true') picked = { ...picked, [name]: 'true' }
  const type = headers['hx-request-type']
  return type === 'partial' ? { ...picked, 'hx-request-type': type } : picked
}

function dropQuery(url: string): string {
  const start = url.indexOf('?')
  return start === -1 ? url : url.slice(0, start)
}

function keepDeclared(url: string, declares: KeyedRoute['declares']): string {
  const start = url.indexOf('?')
  if (start === -1) return url
  const pairs = declares ? url.slice(start + 1).split('&') : NONE
  const kept = pairs.filter((pair) => pair !== '' && declares?.(readName(pair)))
  return kept.length === 0 ? url.slice(0, start) : url.slice(0, start + 1) + kept.join('&')
}

function readName(pair: string): string {
  const [name = ''] = pair.split('=', 1)
  return /[%+]/.test(name) ? (new URLSearchParams(pair).keys().next().value ?? '') : name
}
