import type { Field } from './field.ts'

/** A lazy schema can create new parts without end, so the search has a limit. */
const MAX_SEARCHED = 10_000

/** A field, and all the fields inside it. */
export function listFields(root: Field): Field[] {
  const fields = new Set([root])
  for (const field of fields)
    if (fields.size < MAX_SEARCHED) for (const child of field.listChildren()) fields.add(child)
  return [...fields]
}

/** Creates a function that tells whether a field, or any field inside it, passes `test`. It searches each root once. */
export function createFieldSearch(test: (field: Field) => boolean): (root: Field) => boolean {
  const answers = new WeakMap<Field, boolean>()
  return (root) => {
    let answer = answers.get(root)
    if (answer === undefined) {
      answer = listFields(root).some(test)
      answers.set(root, answer)
    }
    return answer
  }
}
