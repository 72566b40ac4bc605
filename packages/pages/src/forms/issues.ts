import type { FastifyRequest } from 'fastify'
import { OptionError } from '../errors.ts'
import { isThenable } from '../eventually.ts'
import { ignoreRejection } from '../promises.ts'
import type { Issue } from '../schema.ts'
import { pathOf } from './names.ts'

/** Something wrong with a field, or with the whole form if the path is empty. */
export interface FormIssue {
  readonly path: readonly (string | number)[]
  readonly message: string
  readonly code?: string
}

/** Gives the message of an issue in the visitor's language, or nothing to keep it. The issue is the schema's own. */
export type Translate = (issue: Issue & Record<string, unknown>, request: FastifyRequest) => string | undefined

export function translateIssue(translate: Translate, issue: Issue, request: FastifyRequest): string | undefined {
  const message = translate(issue as Parameters<Translate>[0], request)
  if (!isThenable(message)) return message ?? undefined
  ignoreRejection(message)
  throw new OptionError('translate', 'gave a promise. It must give the message at once, so load your texts at boot.')
}

/** Keeps only what is safe to send back. The issues of some libraries hold the input, passwords and all. */
export function formIssueOf(issue: Issue, message = issue.message): FormIssue {
  const path = (issue.path ?? []).map((step) => {
    const key = typeof step === 'object' ? step.key : step
    return typeof key === 'number' ? key : String(key)
  })
  const { code, type = code } = issue as { code?: unknown; type?: unknown }
  return typeof type === 'string' ? { path, message, code: type } : { path, message }
}

/** The argument of `fail()`. */
export function issuesOf(errors: string | Record<string, string | readonly string[] | undefined>): FormIssue[] {
  return Object.entries(typeof errors === 'string' ? { '': errors } : errors).flatMap(([name, messages]) => {
    const path = pathOf(name).map((step) => (/^\d+$/.test(step) ? Number(step) : step))
    return [messages ?? []].flat().map((message) => ({ path, message }))
  })
}
