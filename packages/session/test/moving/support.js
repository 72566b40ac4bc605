import { randomBytes } from 'node:crypto'
import { once } from 'node:events'
import fastifyCookie from '@fastify/cookie'
import secureSession from '@fastify/secure-session'
import fastifySession from '@fastify/session'
import express from 'express'
import expressSession from 'express-session'
import Fastify from 'fastify'
import newestSession from 'fastify-session-newest'
import { CookieJar } from 'tough-cookie'
import { onTestFinished } from 'vitest'
import { appWith } from '../support/app.js'

export const OLD_SECRET = 'the secret of the old plugin, 32 bytes or more'
/** It has another format of cookie and record than 11.1, which is the one under the plain name. */
export const NEWEST = '@fastify/session 11.2'
export const PLUGINS = ['@fastify/session', NEWEST, 'express-session', '@fastify/secure-session']
export const STORED_PLUGINS = PLUGINS.slice(0, 3)

const FASTIFY_PLUGINS = {
  '@fastify/session': fastifySession,
  [NEWEST]: newestSession,
  '@fastify/secure-session': secureSession,
}

const DEFAULTS = {
  '@fastify/session': () => ({
    secret: OLD_SECRET,
    store: new fastifySession.MemoryStore(),
    cookie: { secure: false, maxAge: 3_600_000 },
  }),
  [NEWEST]: () => ({ ...DEFAULTS['@fastify/session'](), store: new newestSession.MemoryStore() }),
  'express-session': () => ({
    secret: OLD_SECRET,
    store: new expressSession.MemoryStore(),
    cookie: { maxAge: 3_600_000 },
    resave: false,
    saveUninitialized: true,
  }),
  '@fastify/secure-session': () => ({ key: randomBytes(32), expiry: 3600, cookie: { path: '/' } }),
}

/** Starts a server with the real plugin. `from` has its options. Like ours, it runs what a `Visitor` hands it. */
export async function startOld(plugin, more, extend) {
  const options = { ...DEFAULTS[plugin](), ...more }
  const handlers = []
  let server
  if (plugin === 'express-session') {
    const app = express().use(expressSession(options))
    app.use(async (req, res) => res.json((await handlers[req.query.handler](req.session, req)) ?? null))
    server = app.listen(0, '127.0.0.1')
    await once(server, 'listening')
    onTestFinished(() => void server.close().closeAllConnections())
  } else {
    const app = Fastify({ forceCloseConnections: true })
    onTestFinished(() => app.close())
    await app.register(fastifyCookie, { secret: OLD_SECRET })
    await app.register(FASTIFY_PLUGINS[plugin], options)
    await extend?.(app)
    app.get('/*', async (request) =>
      JSON.stringify((await handlers[request.query.handler](request.session, request)) ?? null),
    )
    await app.listen({ port: 0, host: '127.0.0.1' })
    server = app.server
  }
  async function inject({ url, headers }) {
    const response = await fetch(`http://127.0.0.1:${server.address().port}${url}`, { headers })
    return {
      statusCode: response.status,
      headers: { 'set-cookie': response.headers.getSetCookie() },
      body: await response.text(),
    }
  }
  const logOut = (session) => (session.delete ? session.delete() : new Promise((done) => session.destroy(done)))
  return { handlers, inject, logOut, from: { plugin: plugin.split(' ')[0], ...options } }
}

/** Our app, with its route at every path. */
export function startNew(options, extend, fastifyOptions) {
  const addRoute = async (app) => {
    await extend?.(app)
    app.get('/*', async (request, reply) =>
      reply.send((await app.handlers[request.query.handler](request.session, reply)) ?? {}),
    )
  }
  return appWith(options, addRoute, fastifyOptions)
}

/** A browser's cookies, for one site that any of the servers may answer. */
export class Visitor {
  constructor(url = 'https://www.example.com/', jar = new CookieJar()) {
    this.url = url
    this.jar = jar
  }

  copy() {
    return new Visitor(this.url, this.jar.cloneSync())
  }

  get cookie() {
    return this.jar.getCookieStringSync(this.url)
  }

  get names() {
    return this.jar.getCookiesSync(this.url).map(({ key }) => key)
  }

  async run(server, handler, headers) {
    let result
    const index = server.handlers.length
    server.handlers.push(async (...args) => {
      result = await handler(...args)
    })
    const url = `${new URL(this.url).pathname}?handler=${index}`
    const response = await server.inject({ url, headers: { ...(this.cookie && { cookie: this.cookie }), ...headers } })
    for (const line of [response.headers['set-cookie'] ?? []].flat()) this.jar.setCookieSync(line, this.url)
    return Object.assign(response, { result })
  }

  async ask(server, handler) {
    const { statusCode, body, result } = await this.run(server, handler)
    if (statusCode !== 200) throw Object.assign(new Error(), JSON.parse(body))
    return result
  }

  async put(server, data) {
    await this.ask(server, (session) => void Object.assign(session, data))
    return this
  }

  data(app) {
    return this.ask(app, (session) => session.all())
  }

  user(server) {
    return this.ask(server, (session) => session.userId)
  }
}
