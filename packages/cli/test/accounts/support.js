import { mkdirSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { CookieJar } from 'tough-cookie'
import { expect } from 'vitest'
import { repository } from '../../../../test/support/files.js'
import { createProject, pagewright } from '../support.js'

export const ADA = { name: 'Ada', email: 'ada@example.com', password: 'correct horse battery' }

/** The app as `new --accounts` writes it, with the packages of the repository in place of an install. */
export async function createAccountsApp() {
  const root = createProject()
  expect(await pagewright(root, 'new', 'site', '--accounts')).toMatchObject({ status: 0 })
  const dir = join(root, 'site')
  mkdirSync(join(dir, 'node_modules'))
  symlinkSync(repository, join(dir, 'node_modules/pagewright'), 'junction')
  return dir
}

/** A client over HTTP that keeps cookies, and follows no redirect. */
export function visitor() {
  const jar = new CookieJar()
  return async (url, fields) => {
    const response = await fetch(url, {
      ...(fields && { method: 'POST', body: new URLSearchParams(fields) }),
      headers: { cookie: jar.getCookieStringSync(url), accept: 'text/html' },
      redirect: 'manual',
    })
    for (const cookie of response.headers.getSetCookie()) jar.setCookieSync(cookie, url)
    return { status: response.status, headers: Object.fromEntries(response.headers), text: await response.text() }
  }
}
