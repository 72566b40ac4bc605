import { ignoreRejection, isThenable, type SchemaIssue } from '@pagewright/core'
import type { FastifyRequest } from 'fastify'
import { OptionError } from '../errors.ts'

/** Gives the message of an issue in the visitor's language, or nothing to keep it. The issue is the schema's own. */
export type Translate = (issue: SchemaIssue & Record<string, unknown>, request: FastifyRequest) => string | undefined

export function translateIssue(translate: Translate, issue: SchemaIssue, request: FastifyRequest): string | undefined {
  const message = translate(issue as Parameters<Translate>[0], request)
  if (!isThenable(message)) return message ?? undefined
  ignoreRejection(message)
  throw new OptionError('translate', 'gave a promise. It must give the message at once, so load your texts at boot.')
}
