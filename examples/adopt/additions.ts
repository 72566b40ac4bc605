// What the API gains from each plugin. Each of these works with none of the others.
import { randomBytes } from 'node:crypto'
import bodyPlugin from '@pagewright/body'
import containerPlugin from '@pagewright/container'
import pagesPlugin from '@pagewright/pages'
import sessionPlugin from '@pagewright/session'
import validationPlugin, * as v from '@pagewright/validation'
import viewsPlugin from '@pagewright/views'
import type { FastifyInstance } from 'fastify'
import type { Note } from './api.ts'

const here = (path: string) => new URL(path, import.meta.url)

/** A page for people. */
export async function views(app: FastifyInstance, notes: Note[]) {
  await app.register(viewsPlugin, { dir: here('templates') })
  app.get('/notes.html', (_request, reply) => reply.view('notes', { notes }))
}

/** Endpoints from a folder, which need no renderer. */
export async function pages(app: FastifyInstance) {
  await app.register(pagesPlugin, { dir: here('pages') })
}

/** The old POST route now takes forms too, and a new one takes a file. */
export async function body(app: FastifyInstance, notes: Note[]) {
  await app.register(bodyPlugin)
  app.post<{ Body?: { file?: unknown } }>('/import', async ({ body: form }, reply) => {
    if (!(form?.file instanceof File)) return reply.code(400).send({ ok: false, fields: ['file'] })
    const lines = (await form.file.text()).split(/\r?\n/).filter(Boolean)
    for (const text of lines) notes.push({ id: notes.length + 1, text })
    return { imported: lines.length }
  })
}

/** Something to remember for each client. */
export async function session(app: FastifyInstance) {
  await app.register(sessionPlugin, { secret: process.env.SESSION_SECRET ?? randomBytes(32) })
  app.post('/visits', (request) => {
    const visits = Number(request.session.get('visits') ?? 0) + 1
    request.session.set('visits', visits)
    return { visits }
  })
}

/** Rules that JSON Schema cannot say, beside the routes that use it. */
export async function validation(app: FastifyInstance) {
  await app.register(validationPlugin)
  app.post('/payees', { schema: { body: v.form({ iban: v.text(v.iban()) }) } }, (request) => request.body)
}

/** Services by name. */
export async function container(app: FastifyInstance, notes: Note[]) {
  await app.register(containerPlugin, { factories: { counter: () => ({ count: () => notes.length }) } })
  app.get('/count', (request) => ({ count: request.container.get('counter').count() }))
}

declare module '@pagewright/container' {
  interface Services {
    counter: { count(): number }
  }
}
