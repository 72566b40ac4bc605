import { notFound } from '@pagewright/pages'
import type { FastifyRequest } from 'fastify'
import type { Event } from '../services/events.ts'

export function getEvent(request: FastifyRequest, id: number): Event {
  return request.container.get('events').find(id) ?? notFound()
}

export function getEventBySlug(request: FastifyRequest, slug: string): Event {
  return request.container.get('events').findBySlug(slug) ?? notFound()
}
