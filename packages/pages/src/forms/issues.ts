import { getIssuePath, ignoreRejection, isThenable, parseFieldName, type SchemaIssue } from '@pagewright/core'
import type { FastifyRequest } from 'fastify'
import { OptionError } from '../errors.ts'

/** Something wrong with a field, or with the whole form if the path is empty. */
export interface FormIssue {
  readonly path: readonly (string | number)[]
  readonly message: string
  readonly code?: string
}

/** Gives the message of an issue in the visitor's language, or nothing to keep it. The issue is the schema's own. */
export type Translate = (issue: SchemaIssue & Record<string, unknown>, request: FastifyRequest) => string | undefined

export function translateIssue(translate: Translate, issue: SchemaIssue, request: FastifyRequest): string | undefined {
  const message = translate(issue as Parameters<Translate>[0], request)
  if (!isThenable(message)) return message ?? undefined
  ignoreRejection(message)
  throw new OptionError('translate', 'gave a promise. It must give the message at once, so load your texts at boot.')
}

/** Keeps only what is safe to send back. The issues of some libraries hold the input, passwords and all. */
export function toFormIssue(issue: SchemaIssue, message = issue.message): FormIssue {
  const path = getIssuePath(issue)
  const { code, type = code } = issue as { code?: unknown; type?: unknown }
  return typeof type === 'string' ? { path, message, code: type } : { path, message }
}

/** The argument of `fail()`. */
export function toIssues(errors: string | Record<string, string | readonly string[] | undefined>): FormIssue[] {
  return Object.entries(typeof errors === 'string' ? { '': errors } : errors).flatMap(([name, messages]) => {
    const path = parseFieldName(name).map((step) => (/^\d+$/.test(step) ? Number(step) : step))
    return [messages ?? []].flat().map((message) => ({ path, message }))
  })
}
