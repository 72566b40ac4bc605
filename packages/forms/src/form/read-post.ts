// `form.read()`: from a body to the data of an action, or to a form that is shown again.
import { findRequestDrafts, type Refusal } from '@pagewright/core'
import { listKept } from '../read/files.ts'
import type { FormIssue } from '../read/issues.ts'
import { isEntryList, nestFields } from '../read/names.ts'
import { dropOwnFields, findFormName, readOwnField } from '../read/own-fields.ts'
import { findRowChange } from '../read/row-change.ts'
import { findEncoding, Submission } from '../read/submission.ts'
import { type Edit, formatSeenAfter, mergeData, mergePost, pickChanges, type StoredRecord } from '../record/edit.ts'
import { changeRows } from './changed-rows.ts'
import { countFromEarlierPost } from './live-earlier.ts'
import type { FormState } from './state.ts'

export interface Reading {
  /** Set if the action may run. */
  readonly accepted?: { readonly data: unknown; readonly changes: unknown }
  /** The post before any merge. */
  readonly sent: Submission
}

/** With `isCheck`, the post is a live check: it waits for no other save, and finds no conflicts. */
export async function readPost(state: FormState, given: unknown, isCheck: boolean): Promise<Reading> {
  const { root, request, records, values } = state
  const body = isEntryList(given) ? nestFields(root, given) : (given ?? {})
  const encoding = request && given !== undefined && !isEntryList(given) ? findEncoding(request) : 'form'
  state.drafts ??= findRequestDrafts(given)
  const post = state.drafts?.post

  const fields = dropOwnFields(root, body)
  const hasKept = findFormName(body) !== undefined && listKept(body).length > 0
  const opened = hasKept ? await state.files.open(state.drafts, body, fields) : undefined
  const sent = state.receive(body, opened?.fields ?? fields, encoding)
  const rowChange = findRowChange(body)
  state.submission = sent
  values.changedList = undefined
  values.isRefresh = readOwnField(body, '_refresh') === state.name
  const missingFiles = opened?.issues.map((issue) => ({ ...issue, path: sent.renumber(issue.path, 'shown') })) ?? []

  // A rate limit may count refreshes apart, so one must never run the action.
  const hasRefreshHeader = 'pagewright-refresh' in (request?.headers ?? {})
  const isSave = !rowChange && !values.isRefresh && !hasRefreshHeader && !post?.refusal
  const { record, refusal = post?.refusal } = records ? await loadRecord(state, isSave && !isCheck) : NO_RECORD
  // While this post waited for its turn, an earlier one of the same page may have saved.
  state.seen = readOwnField(body, '_seen')
  if (refusal)
    return showAgain(state, sent, [{ path: [], message: state.findWords().refusals[refusal] }, ...missingFiles])
  if (!isSave) {
    values.submission = sent
    if (rowChange) values.changedList = changeRows(root, values, rowChange)
    return showAgain(state, sent, missingFiles)
  }

  if (record && !post && !isCheck) state.seen = countFromEarlierPost(state, body, record)
  const edit = record === undefined ? undefined : mergeWith(state, sent, record, isCheck)
  if (edit) state.submission = new Submission(root, edit.input, encoding)
  const seenText = state.seen
  // The form now shows the merged values, so the next post counts its changes from today's record.
  state.seen = undefined
  const validated = state.submission.validate(state.schema, request)
  const result = validated instanceof Promise ? await validated : validated
  const own = edit?.conflicts.length ? [...state.explain(edit.conflicts), ...missingFiles] : missingFiles
  if (result.issues || own.length > 0) {
    state.show(result.issues ?? [], own)
    return finishShowing(state, sent)
  }
  state.show(undefined)
  post?.report('acting', record && seenText ? { seen: formatSeenAfter(root, sent.input, seenText) } : undefined)
  const data = result.value
  return { sent, accepted: edit ? pickChanges(root, data, edit, record ?? null) : { data, changes: data } }
}

interface Loaded {
  readonly record?: StoredRecord | undefined
  readonly refusal?: Refusal | undefined
}

const NO_RECORD: Loaded = {}

async function loadRecord({ records, key, name, options, drafts }: FormState, isInTurn: boolean): Promise<Loaded> {
  const post = drafts?.post
  // Without pages, the turn has to last until the answer, and only drafts knows when that is.
  const takeTurn = options.takeTurn ?? (post && ((id) => post.lock(id ?? `${name} ${key}`).then(() => post.refusal)))
  if (!isInTurn || takeTurn === undefined) return { record: await records?.load(key) }
  let refusal: Refusal | undefined
  const record = await records?.loadInTurn(key, async (id) => {
    refusal = await takeTurn(id)
  })
  return { record, refusal }
}

function mergeWith({ root, seen, values }: FormState, sent: Submission, record: StoredRecord, isCheck: boolean): Edit {
  if (!sent.isFromForm) return mergeData(root, sent.input, record)
  return mergePost(root, sent.input, record, isCheck ? undefined : seen, values.printed?.ticks)
}

function showAgain(state: FormState, sent: Submission, issues: readonly FormIssue[]): Promise<Reading> {
  if (issues.length > 0) state.show([], issues)
  else state.showUnchecked()
  return finishShowing(state, sent)
}

async function finishShowing({ drafts, values }: FormState, sent: Submission): Promise<Reading> {
  drafts?.post?.report('shown')
  if (values.files) await values.files.wait()
  return { sent }
}
