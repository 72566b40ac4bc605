// Keeps the values of each `guard()` that a request has passed, and decides which of them templates see.
import { findNotes, type GuardPass, getNotes } from '@pagewright/core'
import type { FastifyRequest } from 'fastify'
import type { Layer } from '../page/middleware.ts'

export function keepValues(request: FastifyRequest, guard: object, values: object): void {
  const notes = getNotes(request.raw)
  notes.guards ??= { passes: [], shown: undefined, reads: 0 }
  const { guards } = notes
  guards.passes.push({ guard, values, layer: undefined })
  const before = guards.shown?.is404 === request.is404 ? guards.shown.values : undefined
  guards.shown = { values: { ...before, ...values }, is404: request.is404 }
}

export function findValues(request: FastifyRequest, guard: object): object | undefined {
  const guards = findNotes(request.raw)?.guards
  if (guards === undefined) return undefined
  guards.reads++
  return guards.passes.findLast((pass) => pass.guard === guard)?.values
}

/** Says that the newest values come from this middleware of a page: a guard, or a pipe or a service with guards in it. */
export function creditValues(request: FastifyRequest, layer: Layer): void {
  for (const pass of findNotes(request.raw)?.guards?.passes ?? []) pass.layer ??= layer
}

/** From now on, templates see only the values from these middleware. An error page outside a guard must not see its values. */
export function showValuesOf(request: FastifyRequest, layers: readonly object[]): void {
  const guards = findNotes(request.raw)?.guards
  if (guards === undefined) return
  const isShown = ({ layer }: GuardPass) => layer !== undefined && layers.includes(layer)
  const values = Object.fromEntries(guards.passes.filter(isShown).flatMap((pass) => Object.entries(pass.values)))
  guards.shown = { values, is404: request.is404 }
}
