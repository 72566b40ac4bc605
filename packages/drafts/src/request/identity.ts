// Which user, browser and page a request is of.
import {
  type FormName,
  findPageLinks,
  findVisitor,
  guessUser,
  isThenable,
  rememberLast,
  toUserId,
} from '@pagewright/core'
import type { FastifyRequest } from 'fastify'
import type { Sender } from '../answers/answer.ts'
import { OptionError } from '../errors.ts'
import { type Settings, USER_IS_ASYNC } from '../options.ts'
import { digest } from '../seal/keys.ts'

/** A digest of the user who is logged in, or `''`. A guard may set the user, so ask each time. */
export function findUser(request: FastifyRequest, { user }: Settings): string {
  const id = user ? askForUser(request, user) : (findVisitor(request).user ?? guessUser(request))
  return id === undefined ? '' : digestUser(id)
}

function askForUser(request: FastifyRequest, user: NonNullable<Settings['user']>): string | undefined {
  const id: unknown = user(request)
  if (!isThenable(id)) return toUserId(id)
  Promise.resolve(id).catch(() => {})
  throw new OptionError('user', USER_IS_ASYNC)
}

export function describeSender(request: FastifyRequest, settings: Settings, browser?: string): Sender {
  const { cookie = '', authorization = '', 'user-agent': name = '' } = request.headers
  const user = findUser(request, settings)
  const session = user === '' ? findVisitor(request).session : undefined
  // A repeat is answered before any guard has checked the password, so the name alone must not do.
  const proven = /^basic /i.test(authorization) ? digest(`${user} ${authorization}`, 16) : user
  return {
    identity: session === undefined ? proven : digest(`session ${session}`, 16),
    isLoggedIn: user !== '',
    browser: browser ?? digest(`${cookie}\n${authorization}\n${name}`, 16),
  }
}

/** The same digest for a page in each of its locales, and for each spelling of its URL. */
export function digestPage(request: FastifyRequest): string {
  const url = findPageLinks(request.server)?.listTranslations(request)[0]?.href ?? request.originalUrl
  return digest(normalizeUrl(url))
}

export function normalizeUrl(url: string): string {
  if (!url.includes('?') && !url.includes('%')) return url
  const [path = ''] = url.split('?', 1)
  const query = new URLSearchParams(url.slice(path.length))
  query.sort()
  // This decodes without throwing, whatever the path has.
  const decoded = new URLSearchParams(`p=${path.replace(/[&+]/g, encodeURIComponent)}`).get('p')
  return query.size > 0 ? `${decoded}?${query}` : String(decoded)
}

const digestUser = rememberLast((id) => digest(`user ${id}`, 16))
const digestName = rememberLast(digest)

export const digestForm = ({ name, key }: FormName) => digestName(JSON.stringify([name, key]))
