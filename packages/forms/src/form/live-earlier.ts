// Without drafts, the server does not know that a page has saved before, as when its post was stopped too late. So the
// script of `form.live()` sends that post along with the next.
import { nestFields } from '../read/names.ts'
import { dropOwnFields, readLiveField } from '../read/own-fields.ts'
import { formatSeenAfter, mergePost } from '../record/edit.ts'
import { createFingerprint } from '../record/fingerprint.ts'
import { toInput } from '../record/stored-input.ts'
import type { FormState } from './state.ts'

const isField = (each: unknown): each is [string, string] =>
  Array.isArray(each) && typeof each[0] === 'string' && typeof each[1] === 'string'

/** `_seen`, changed to count from the page's earlier post if the record has all of that post's changes. */
export function countFromEarlierPost(state: FormState, body: unknown, record: object): string | undefined {
  const { root, seen } = state
  const [, , , fields] = readLiveField(body)
  if (seen === undefined || !Array.isArray(fields)) return seen
  const earlier = nestFields(root, new URLSearchParams(fields.filter(isField)))
  const { input } = state.receive(body, dropOwnFields(root, earlier), 'form')
  const merged = mergePost(root, input, record, seen, state.values.printed?.ticks).input
  const [after, stored] = [merged, toInput(root, record)].map((each) => JSON.stringify(createFingerprint(root, each)))
  return after === stored ? formatSeenAfter(root, input, seen) : seen
}
