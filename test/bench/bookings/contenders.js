// The bookings example, built for production: today's, and that of a release with the packages of that release.
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { repository } from '../../support/write.js'

const released = new URL(import.meta.url).searchParams.get('released') ?? process.env.RELEASED_DIR

const exampleIn = (root) => async (app) => {
  const { default: bookings } = await import(pathToFileURL(join(root, 'examples/bookings/dist/app.js')))
  // One visitor sends all the requests.
  app.addHook('onRoute', ({ config }) => void delete config?.rateLimit)
  await bookings(app, { databaseFile: ':memory:', redisUrl: '' })
}

export const contenders = { today: exampleIn(repository), released: exampleIn(released) }

export async function logIn(origin) {
  const body = new URLSearchParams({ email: 'organiser@example.com', password: 'correct horse battery' })
  const answer = await fetch(`${origin}/login`, { method: 'POST', body, redirect: 'manual' })
  return answer.headers.getSetCookie()[0].split(';')[0]
}
