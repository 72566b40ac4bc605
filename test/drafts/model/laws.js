// What has to hold after each step of a journey. Every text that is typed, and every file, is a mark that occurs only once.
import assert from 'node:assert/strict'

export const listMarks = (text) => text?.match(/\b(?:mark|taken|invalid)\d+\b/g) ?? []

const listStored = (record) => listMarks(JSON.stringify(record))

/** Law 4. `earlier` is the answer that the same form has had for the same content, if that was saved. */
export function checkActsOnce({ runs, earlier, answer }) {
  assert.ok(runs.length <= (earlier ? 0 : 1), `One submit ran the action ${runs.length + (earlier ? 1 : 0)} times.`)
  const isTold = answer.url.startsWith('/login') || answer.html.includes('has been sent already')
  if (earlier && !isTold) assert.equal(answer.url, earlier, 'A repeat did not get the first answer.')
  if (!earlier) assert.equal(answer.url.includes('?n='), runs.length === 1, 'The answer does not match what happened.')
}

/** Law 5. A stored value goes only if this visitor has seen it, and has changed that very field. */
export function checkNothingUndone({ before, after }, { seen, changed }) {
  const places = [
    ...['title', 'text', 'file'].map((name) => [name, before[name]]),
    ...before.rows.map(({ id, name }) => [id, name]),
  ]
  for (const [place, mark] of places) {
    if (mark === undefined || listStored(after).includes(mark)) continue
    assert.ok(seen.has(mark), `${mark} was replaced by someone who had never seen it.`)
    assert.ok(changed.has(place), `${mark} was replaced by someone who had left ${place} alone.`)
  }
  const names = after.rows.map(({ name }) => name)
  assert.equal(new Set(after.rows.map(({ id }) => id)).size, names.length, 'Two rows have one id.')
}

/** Law 6, for a post that was saved. */
export function checkSaved({ after }, marks) {
  for (const mark of marks) assert.ok(listStored(after).includes(mark), `${mark} was sent, and not saved.`)
}

/** Law 6, for a form that has come back. */
export function checkShown(page, shown, marks) {
  for (const mark of marks) {
    // Another user's file goes unnamed.
    const isAnnounced = [mark, '…'].some((name) => page.html.includes(`Choose “${name}” again`))
    assert.ok(shown.includes(mark) || isAnnounced, `${mark} was sent, and is gone from the form.`)
  }
}
