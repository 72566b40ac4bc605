import type { FastifyRequest } from 'fastify'
import { callSchema, MAX_ISSUES } from '../call-schema.ts'
import type { PageContext } from '../define-page.ts'
import { NotFoundError } from '../errors.ts'
import type { PageAction } from '../page.ts'
import { resultOf } from '../responses.ts'
import type { Issue, Schema } from '../schema.ts'
import { type ActionContext, Failure } from './action.ts'
import { closeGaps, coerce } from './coerce.ts'
import { type Attempt, Form } from './form.ts'
import { formIssueOf, issuesOf, type Translate, translateIssue } from './issues.ts'
import { isRecord } from './names.ts'
import { nest } from './nest.ts'

type Actions = ReadonlyMap<string, PageAction>

/** What came of a post: the result of its action, or else the attempt that failed. */
export interface Submission {
  readonly action: PageAction
  readonly result?: unknown
  readonly attempt?: Attempt
}

/** What `@pagewright/validation` adds to a request. It knows the visitor's language. */
type Validate = (schema: Schema, input: unknown) => Promise<{ value?: unknown; issues?: readonly Issue[] }>

const FROM_A_FORM = /^\s*(application\/x-www-form-urlencoded|multipart\/form-data)/i

/** The action that a post names. A button's `_action` comes after a hidden field's, and wins. */
export function actionOf(actions: Actions, body: unknown): PageAction | undefined {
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
  const action = actionOf(actions, request.body)
  if (action === undefined) throw new NotFoundError('Not Found')

  const isForm = request.body === undefined || FROM_A_FORM.test(request.headers['content-type'] ?? '')
  const fields = withoutAction(request.body ?? {})
  const input = isForm && isRecord(fields) ? closeGaps(nest(fields), action.fields) : fields
  const failed = (issues: readonly Issue[]): Submission => {
    const translated = issues
      .slice(0, MAX_ISSUES)
      .map((issue) => formIssueOf(issue, translate && translateIssue(translate, issue, request)))
    return { action, attempt: { input, issues: translated } }
  }

  const checked = await validate(action, input, isForm, request)
  if (checked.issues) return failed(checked.issues)

  const fail: ActionContext['fail'] = (errors) => new Failure(issuesOf(errors))
  try {
    const result = await resultOf(() => action.handler({ ...context, data: checked.value, fail }))
    return result instanceof Failure ? failed(result.issues) : { action, result }
  } catch (thrown) {
    if (thrown instanceof Failure) return failed(thrown.issues)
    throw thrown
  }
}

/** The `forms` and `form` of a template. */
export function formsOf(actions: Actions, submission?: Submission): { forms: Record<string, Form>; form?: Form } {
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
): ReturnType<Validate> {
  if (schema === undefined) return { value: input }
  if (schema['~standard'].vendor !== 'pagewright') return callSchema(schema, isForm ? coerce(input, fields) : input)
  // These schemas read what browsers send by themselves.
  const { validate } = request as { validate?: Validate }
  return validate ? validate.call(request, schema, input) : callSchema(schema, input)
}

function withoutAction(body: unknown): unknown {
  if (!isRecord(body) || !('_action' in body)) return body
  const { _action, ...fields } = body
  return fields
}
