import type { FastifyInstance } from 'fastify'
import { body, container, pages, session, validation, views } from './additions.ts'
import { addApi } from './api.ts'

const additions = { views, pages, body, session, validation, container }

export default async function adopt(app: FastifyInstance, { only }: { only?: string[] }) {
  const notes = [{ id: 1, text: 'Buy <milk>' }]
  addApi(app, notes)
  for (const [name, add] of Object.entries(additions)) if (only?.includes(name) ?? true) await add(app, notes)
}
