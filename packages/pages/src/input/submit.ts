import { isPlainObject } from '@pagewright/core'
import { findRowChange, getRootField, parseErrors, type SchemaForm } from '@pagewright/forms/internal'
import { ImageButtonError, NotFoundError } from '../errors.ts'
import { type ActionContext, Failure } from '../page/action.ts'
import type { PageAction } from '../page/page.ts'
import type { PageContext } from '../page/page-context.ts'
import { catchResponse } from '../page/responses.ts'
import { Context } from './context.ts'
import { type Actions, createForm, type FormSettings } from './forms.ts'

/** What came of a post. */
export interface Outcome {
  readonly action: PageAction
  readonly form: SchemaForm
  /**
   * `done`: the action gave `result`. `failed`: the schema or the action refused the form. `rows`: a button added or
   * removed a row. `checked`: the client asked only whether the form is valid.
   */
  readonly kind: 'done' | 'failed' | 'rows' | 'checked'
  readonly result?: unknown
}

/** The action that a post names. A button's `_action` comes after a hidden field's, and wins. */
export function findAction(actions: Actions, body: unknown): PageAction | undefined {
  const sent = findRowChange(body)?.form ?? (isPlainObject(body) ? body._action : undefined)
  const name = (Array.isArray(sent) ? sent.at(-1) : sent) ?? 'default'
  return typeof name === 'string' ? actions.get(name) : undefined
}

export async function submit(actions: Actions, context: PageContext, settings: FormSettings): Promise<Outcome> {
  const { request } = context
  // Browsers send where an image button was clicked, and not its value. Guessing could run the wrong action.
  if (actions.size > 1 && isPlainObject(request.body) && '_action.x' in request.body) throw new ImageButtonError()
  const action = findAction(actions, request.body)
  if (action === undefined) throw new NotFoundError('Not Found')

  const schema = action.getSchema(request)
  const form = createForm(action.name, schema, request, settings)
  const { valid, value: data } = await form.read(request.body)
  if (request.headers['pagewright-validate'] !== undefined) return { action, form, kind: 'checked' }
  if (!valid) return { action, form, kind: form.failed ? 'failed' : 'rows' }

  const fail: ActionContext['fail'] = (errors) => new Failure(parseErrors(getRootField(schema), errors))
  let result: unknown
  try {
    result = await catchResponse(() =>
      action.handler(Object.assign(new Context(context.reply, context.params), context, { data, fail })),
    )
  } catch (thrown) {
    if (!(thrown instanceof Failure)) throw thrown
    result = thrown
  }
  if (!(result instanceof Failure)) return { action, form, kind: 'done', result }
  form.failWith(result.issues)
  return { action, form, kind: 'failed' }
}
