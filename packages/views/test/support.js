import Fastify from 'fastify'
import { onTestFinished } from 'vitest'
import { folderWith } from '../../../test/support/files.js'
import views, { createRenderer } from '../src/index.ts'
import { Views } from '../src/renderer/views.ts'
import { createSettings } from '../src/settings/settings.ts'

export { folderWith, writeFiles } from '../../../test/support/files.js'

export function rendererWith(files, options) {
  return createRenderer({ dir: folderWith(files), ...options })
}

/** Renders `page.ejs`, or a lone template given as a string. */
export function render(files, data, options) {
  return rendererWith(typeof files === 'string' ? { 'page.ejs': files } : files, options).render('page', data)
}

/** Renders `page.ejs` as the plugin does with `output: 'bytes'`, without the cost of an app. */
export async function renderBytes(options, data) {
  return new Views(createSettings({ ...options, output: 'bytes' })).renderBody('page', data)
}

export async function appWith(files, options) {
  const app = Fastify()
  onTestFinished(() => app.close())
  await app.register(views, { dir: folderWith(files), ...options })
  return app
}

/** The error that a promise is rejected with. */
export function failureOf(promise) {
  return promise.then(
    (value) => Promise.reject(new Error(`Expected a failure, but got ${JSON.stringify(value)}`)),
    (error) => error,
  )
}

export const later = (value, milliseconds = 1) => new Promise((resolve) => setTimeout(resolve, milliseconds, value))
