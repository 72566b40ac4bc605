import i18n from '@pagewright/i18n'
import Fastify from 'fastify'
import { onTestFinished } from 'vitest'
import { folderWith } from '../../../test/support/files.js'

/** An app with these catalogues, given by locale as objects, or by file name as text or bytes. */
export async function appWith(catalogs, options = {}, fastify = {}) {
  const files = Object.entries(catalogs).map(([name, content]) =>
    name.endsWith('.json') ? [name, content] : [`${name}.json`, JSON.stringify(content, null, 2)],
  )
  const app = Fastify(fastify)
  onTestFinished(() => app.close())
  const locales = files.map(([name]) => name.replace('.json', ''))
  await app.register(i18n, { locales, dir: folderWith(Object.fromEntries(files)), ...options })
  return app
}

export const markup = (html) => ({ [Symbol.for('pagewright.markup')]: true, toString: () => html })
