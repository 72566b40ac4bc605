import {
  callSchema,
  MAX_ISSUES,
  type SchemaIssue,
  type SchemaResult,
  VALIDATE,
  type ValidatingRequest,
  VENDOR,
} from '@pagewright/core'
import type { FastifyRequest } from 'fastify'
import { NotFoundError } from '../../errors.ts'
import { closeGaps, coerce } from '../../forms/coerce.ts'
import { type Attempt, Form } from '../../forms/form.ts'
import { type Translate, toFormIssue, toIssues, translateIssue } from '../../forms/issues.ts'
import { isRecord } from '../../forms/names.ts'
import { nest } from '../../forms/nest.ts'
import { type ActionContext, Failure } from '../../page/action.ts'
import type { PageContext } from '../../page/define-page.ts'
import type { PageAction } from '../../page/page.ts'
import { catchResponse } from '../../page/responses.ts'

type Actions = ReadonlyMap<string, PageAction>

/** What came of a post: the result of its action, or else the attempt that failed. */
export interface Submission {
  readonly action: PageAction
  readonly result?: unknown
  readonly attempt?: Attempt
}

const FROM_A_FORM = /^\s*(application\/x-www-form-urlencoded|multipart\/form-data)/i

/** The action that a post names. A button's `_action` comes after a hidden field's, and wins. */
export function findAction(actions: Actions, body: unknown): PageAction | undefined {
  const sent = isRecord(body) ? body._action : undefined
  const name = (Array.isArray(sent) ? sent.at(-1) : sent) ?? 'default'
  return typeof name === 'string' ? actions.get(name) : undefined
}

export async function submit(
  actions: Actions,
  context: PageContext,
  translate: Translate | undefined,
): Promise<Submission> {
  const { request } = context
  const action = findAction(actions, request.body)
  if (action === undefined) throw new NotFoundError('Not Found')

  const isForm = request.body === undefined || FROM_A_FORM.test(request.headers['content-type'] ?? '')
  const fields = withoutAction(request.body ?? {})
  const input = isForm && isRecord(fields) ? closeGaps(nest(fields), action.fields) : fields
  const failed = (issues: readonly SchemaIssue[]): Submission => {
    const translated = issues
      .slice(0, MAX_ISSUES)
      .map((issue) => toFormIssue(issue, translate && translateIssue(translate, issue, request)))
    return { action, attempt: { input, issues: translated } }
  }

  const checked = await validate(action, input, isForm, request)
  if (checked.issues) return failed(checked.issues)

  const fail: ActionContext['fail'] = (errors) => new Failure(toIssues(errors))
  try {
    const result = await catchResponse(() => action.handler({ ...context, data: checked.value, fail }))
    return result instanceof Failure ? failed(result.issues) : { action, result }
  } catch (thrown) {
    if (thrown instanceof Failure) return failed(thrown.issues)
    throw thrown
  }
}

/** The `forms` and `form` of a template. */
export function createForms(actions: Actions, submission?: Submission): { forms: Record<string, Form>; form?: Form } {
  const forms: Record<string, Form> = Object.create(null)
  for (const action of actions.values()) {
    forms[action.name] = new Form(
      action.name,
      action.control,
      action === submission?.action ? submission.attempt : undefined,
    )
  }
  return forms.default ? { forms, form: forms.default } : { forms }
}

async function validate(
  { schema, fields }: PageAction,
  input: unknown,
  isForm: boolean,
  request: FastifyRequest,
): Promise<SchemaResult<unknown>> {
  if (schema === undefined) return { value: input }
  if (schema['~standard'].vendor !== VENDOR) return callSchema(schema, isForm ? coerce(input, fields) : input)
  // These schemas read what browsers send by themselves.
  return (request as ValidatingRequest)[VALIDATE]?.(schema, input) ?? callSchema(schema, input)
}

function withoutAction(body: unknown): unknown {
  if (!isRecord(body) || !('_action' in body)) return body
  const { _action, ...fields } = body
  return fields
}
