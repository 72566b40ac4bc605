import { findRequestDrafts, getNotes, isPlainObject, isResponse, toArray } from '@pagewright/core'
import {
  findFormName,
  findRowChange,
  isOwnField,
  parseErrors,
  readOwnField,
  type SchemaForm,
} from '@pagewright/forms/internal'
import type { FastifyRequest } from 'fastify'
import { ImageButtonError, NotFoundError } from '../errors.ts'
import { type ActionContext, type ActionTools, Failure, Kept } from '../page/action.ts'
import type { PageAction } from '../page/page.ts'
import type { PageContext } from '../page/page-context.ts'
import { extendContext } from './context.ts'
import { type Actions, createForm, type FormRequest, warnOnce } from './forms.ts'
import { SaveTurn } from './save-turn.ts'
import { confirmSentText, leadsToLogin } from './sent-text.ts'

/** What came of a post. */
export interface Outcome {
  readonly action: PageAction
  /** The form of the action, and the one that was posted, which may be a copy of it. */
  readonly original: SchemaForm
  readonly form: SchemaForm
  /**
   * `done`: the action gave `result`. `failed`: the schema or the action refused the form. `shown`: a button or `keep()`
   * asked for the form again. `checked`: the client asked only whether the form is valid.
   */
  readonly kind: 'done' | 'failed' | 'shown' | 'checked'
  readonly result?: unknown
}

const LACKS_HIDDEN =
  'has a record, but its post had no fields from form.hidden(). Without them it overwrites the changes of others.'

/**
 * The action that a post names. A button's `_action` wins over a hidden field's. It is the later of the two, unless the
 * post says which form it is from.
 */
export function findAction(actions: Actions, body: unknown): PageAction | undefined {
  const refreshed = readOwnField(body, '_refresh')
  if (refreshed !== undefined && actions.has(refreshed)) return actions.get(refreshed)
  const sent = toArray(findRowChange(body)?.form ?? (isPlainObject(body) ? body._action : undefined))
  const own = sent.length > 1 ? findFormName(body)?.name : undefined
  const name = sent.findLast((each) => each !== own) ?? sent.at(-1) ?? 'default'
  return typeof name === 'string' ? actions.get(name) : undefined
}

export async function submit(actions: Actions, context: PageContext, current: FormRequest): Promise<Outcome> {
  const { page, request } = current
  const { body } = request
  // Browsers send where an image button was clicked, and not its value. Guessing could run the wrong action.
  if (actions.size > 1 && isPlainObject(body) && '_action.x' in body) throw new ImageButtonError()
  const action = findAction(actions, body)
  if (action === undefined) throw new NotFoundError('Not Found')

  const from = findFormName(body)
  const key = from?.key ?? ''
  const post = findRequestDrafts(request)?.post
  const turn = action.record && new SaveTurn()
  // A record without an id is known only by the place where it is edited.
  const takeTurn =
    turn && ((id?: string) => turn.take(id ?? JSON.stringify([page.name, request.params, key]), request, post))
  const original = createForm(action, current, context, takeTurn)
  const form = key === '' ? original : original.for(key)
  const releaseUploads = holdUploads(request)
  try {
    const isCheck = request.headers['pagewright-validate'] !== undefined
    const { valid, value: data, changes = data } = await form.read(body, { isCheck })
    if (isCheck) return { action, original, form, kind: 'checked' }
    if (action.record && !from && form.state.submission?.isFromForm && request.headers['sec-fetch-site'])
      warnOnce(page, action, request, LACKS_HIDDEN)

    const input = { data, changes, key, wasRead: false }
    const { kind, result } = valid
      ? await act(action, form, context, input)
      : ({ kind: form.failed ? 'failed' : 'shown', result: undefined } as const)
    // The button of another action, such as Close, must not lose the answer that was typed beside it.
    if (post && from && from.name !== action.name && !input.wasRead && !takesFields(form, body)) await post.keepDraft()
    return { action, original, form, kind, result }
  } finally {
    turn?.end()
    releaseUploads?.()
  }
}

interface Input {
  readonly data: unknown
  readonly changes: unknown
  readonly key: string
  /** Whether an action without a schema has looked at its data. */
  wasRead: boolean
}

async function act(
  action: PageAction,
  form: SchemaForm,
  context: PageContext,
  input: Input,
): Promise<Pick<Outcome, 'kind' | 'result'>> {
  const { root, schema, drafts } = form.state
  const fail: ActionContext['fail'] = (errors) => new Failure(parseErrors(root, errors))
  const own = extendContext(context, { data: input.data, changes: input.changes, key: input.key, fail, keep })
  if (schema === undefined && drafts?.post) watchData(own, input)
  drafts?.post?.report('acting', { mayRepeat: action.once === false })

  let result: unknown
  let wasThrown = false
  try {
    result = await action.handler(own)
  } catch (thrown) {
    if (!(thrown instanceof Failure || thrown instanceof Kept || isResponse(thrown))) throw thrown
    result = thrown
    wasThrown = true
  }

  if (result instanceof Failure) form.failWith(result.issues)
  else if (result instanceof Kept) form.keep()
  else {
    const status = isResponse(result) ? result.status : context.reply.statusCode
    if (status < 400) drafts?.post?.report('done', { wasThrown })
    if (status < 400 && !(wasThrown && leadsToLogin(result))) confirmSentText(context.reply, form)
    return { kind: 'done', result }
  }
  await form.state.values.files?.wait()
  return result instanceof Kept ? { kind: 'shown', result: result.keptData } : { kind: 'failed' }
}

const keep: ActionTools['keep'] = (data) => new Kept(data as never)

function watchData(context: object, input: Input): void {
  function get(): unknown {
    input.wasRead = true
    return input.data
  }
  Object.defineProperty(context, 'data', { get, enumerable: true })
}

/** Whether the schema of a form has any of the fields that were posted. */
function takesFields({ state: { root } }: SchemaForm, body: unknown): boolean {
  return Object.keys(body as object).some(
    (name) => !isOwnField(name) && root.findChild(name.split('[', 1)[0] as string),
  )
}

/** The first request of a double click is cut off, and its action still needs the files. */
function holdUploads({ headers, raw }: FastifyRequest): (() => void) | undefined {
  if (!headers['content-type']?.startsWith('multipart/')) return undefined
  const notes = getNotes(raw)
  let release: (() => void) | undefined
  notes.usesUploads = Promise.all([notes.usesUploads, new Promise<void>((resolve) => (release = resolve))])
  return release
}
