// An ordinary JSON API, which knows nothing of Pagewright.
import type { FastifyError, FastifyInstance } from 'fastify'

export interface Note {
  id: number
  text: string
}

const note = { type: 'object', properties: { id: { type: 'integer' }, text: { type: 'string' } } }
const draft = { type: 'object', required: ['text'], properties: { text: { type: 'string', minLength: 1 } } }
const byId = { type: 'object', properties: { id: { type: 'integer' } } }

export function addApi(app: FastifyInstance, notes: Note[]): void {
  app.setErrorHandler((error: FastifyError, _request, reply) => {
    const status = error.statusCode ?? 500
    const fields = error.validation?.map(({ instancePath, params }) => params.missingProperty ?? instancePath.slice(1))
    return reply.code(status).send({ ok: false, status, fields })
  })
  app.setNotFoundHandler((request, reply) => reply.code(404).send({ ok: false, missing: request.url }))

  app.get('/notes', { schema: { response: { 200: { type: 'array', items: note } } } }, () => notes)

  app.get<{ Params: { id: number } }>(
    '/notes/:id',
    { schema: { params: byId, response: { 200: note } } },
    (request, reply) => {
      const found = notes.find(({ id }) => id === request.params.id)
      return found ?? reply.callNotFound()
    },
  )

  app.post<{ Body: { text: string } }>(
    '/notes',
    { schema: { body: draft, response: { 201: note } } },
    (request, reply) => {
      notes.push({ id: notes.length + 1, text: request.body.text })
      return reply.code(201).send(notes.at(-1))
    },
  )
}
