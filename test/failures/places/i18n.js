import i18n from '@pagewright/i18n'
import { folderWith } from '../../support/files.js'

/** A route that sends the message `<b>{name}</b>` with the values that `createValues` gives. */
function place(name, { options, createValues, expected }) {
  async function setup(app, fail) {
    const dir = folderWith({ 'en.json': '{ "a": "<b>{name}</b>" }', 'de.json': '{}' })
    await app.register(i18n, { locales: ['en', 'de'], dir, ...options?.(fail) })
    app.get('/', async (request) => String(request.t('a', { name: 1, ...createValues?.(fail, request) })))
    return { url: '/' }
  }
  return { name, setup, expected }
}

export default [
  place('localeOf', { options: (fail) => ({ localeOf: fail }) }),
  place('what request.locale is set to', {
    createValues: (fail, request) => void Reflect.set(request, 'locale', fail()),
  }),
  place('a value', { createValues: (fail) => ({ name: fail() }) }),
  place('a value that the message does not use', {
    createValues: (fail) => ({ other: fail() }),
    expected: { sync: 500, async: 200 },
  }),
  place('the function of a tag', { createValues: (fail) => ({ b: fail }) }),
]
