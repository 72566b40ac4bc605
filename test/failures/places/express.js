import { once } from 'node:events'
import { setTimeout as sleep } from 'node:timers/promises'
import { fromExpress, mount, viewEngine } from '@pagewright/express'
import { pipe } from '@pagewright/pages'
import { createRenderer } from '@pagewright/views'
import express from 'express'
import { folderWith } from '../../support/files.js'

/** The status with which an Express app answers. */
async function askExpress(app) {
  const server = app.use((_error, _request, response, _next) => response.sendStatus(500)).listen(0, '127.0.0.1')
  await once(server, 'listening')
  const { status } = await fetch(`http://127.0.0.1:${server.address().port}`)
  server.close().closeAllConnections()
  return status
}

function inRender(name, page, handle, expected) {
  return {
    name,
    expected,
    setup(_, fail) {
      const dir = folderWith({ 'page.ejs': page })
      const app = express().set('views', dir)
      app.engine('ejs', viewEngine(createRenderer({ dir, helpers: { fail } })))
      return () => askExpress(app.get('/', (_request, response) => void handle(response, fail)))
    },
  }
}

function inPipe(name, createMiddleware, expected) {
  return {
    name,
    expected,
    setup(app, fail) {
      app.get(
        '/',
        pipe(fromExpress(createMiddleware(fail)), () => sleep(1, 'text')),
      )
      return { url: '/' }
    },
  }
}

export default [
  inPipe('Express middleware', (fail) => fail),
  inPipe('Express middleware, after next()', (fail) => (_request, _response, next) => next() ?? fail(), 200),
  inPipe(
    'Express middleware, after it answered',
    (fail) => (_request, response) => {
      response.end()
      return fail()
    },
    200,
  ),
  { name: 'the setup of mount()', expected: 'error', setup: (_, fail) => () => mount(fail) },
  {
    name: 'a mounted route',
    setup: (_, fail) => async () => askExpress(express().use(await mount((app) => app.get('/', async () => fail())))),
  },
  inRender('a helper under res.render()', '<%= fail() %>', (response) => response.render('page.ejs')),
  inRender(
    'a promise in res.locals',
    '',
    (response, fail) => {
      response.locals.a = (async () => fail())()
      response.render('page.ejs')
    },
    200,
  ),
  inRender('the callback of res.render()', '', (response, fail) => response.end().render('page.ejs', fail), 200),
]
