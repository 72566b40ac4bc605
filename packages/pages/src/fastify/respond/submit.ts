import { isPlainObject, type SchemaIssue } from '@pagewright/core'
import { getRootField, parseErrors, SchemaForm } from '@pagewright/forms/internal'
import { ImageButtonError, NotFoundError } from '../../errors.ts'
import { type ActionContext, Failure } from '../../page/action.ts'
import type { PageContext } from '../../page/define-page.ts'
import type { PageAction } from '../../page/page.ts'
import { catchResponse } from '../../page/responses.ts'
import { type Translate, translateIssue } from './translate.ts'

type Actions = ReadonlyMap<string, PageAction>

/** What came of a post: the result of its action, unless its form has failed. */
export interface Outcome {
  readonly action: PageAction
  readonly form: SchemaForm
  readonly result?: unknown
}

/** The action that a post names. A button's `_action` comes after a hidden field's, and wins. */
export function findAction(actions: Actions, body: unknown): PageAction | undefined {
  const sent = isPlainObject(body) ? body._action : undefined
  const name = (Array.isArray(sent) ? sent.at(-1) : sent) ?? 'default'
  return typeof name === 'string' ? actions.get(name) : undefined
}

export async function submit(
  actions: Actions,
  context: PageContext,
  translate: Translate | undefined,
): Promise<Outcome> {
  const { request } = context
  // Browsers send where an image button was clicked, and not its value. Guessing could run the wrong action.
  if (actions.size > 1 && isPlainObject(request.body) && '_action.x' in request.body) throw new ImageButtonError()
  const action = findAction(actions, request.body)
  if (action === undefined) throw new NotFoundError('Not Found')

  const form = new SchemaForm(action.schema, {
    name: action.name,
    request,
    translate: translate && ((issue: SchemaIssue) => translateIssue(translate, issue, request)),
    checksShown: true,
  })
  const { valid, value: data } = await form.read(request.body)
  if (!valid) return { action, form }

  const fail: ActionContext['fail'] = (errors) => new Failure(parseErrors(getRootField(action.schema), errors))
  let result: unknown
  try {
    result = await catchResponse(() => action.handler({ ...context, data, fail }))
  } catch (thrown) {
    if (!(thrown instanceof Failure)) throw thrown
    result = thrown
  }
  if (!(result instanceof Failure)) return { action, form, result }
  form.failWith(result.issues)
  return { action, form }
}

/** The `forms` and `form` of a template. */
export function createForms(
  actions: Actions,
  request: PageContext['request'],
  outcome?: Outcome,
): { forms: Record<string, SchemaForm>; form?: SchemaForm } {
  const forms: Record<string, SchemaForm> = Object.create(null)
  for (const action of actions.values()) {
    forms[action.name] =
      action === outcome?.action ? outcome.form : new SchemaForm(action.schema, { name: action.name, request })
  }
  return forms.default ? { forms, form: forms.default } : { forms }
}
