import type { Field } from './field.ts'

/** A lazy schema can create new parts without end, so the search has a limit. */
const MAX_SEARCHED = 10_000

/** Creates a function that tells whether a field, or any field inside it, passes `test`. It searches each root once. */
export function createFieldSearch(test: (field: Field) => boolean): (root: Field) => boolean {
  const answers = new WeakMap<Field, boolean>()
  return (root) => {
    let answer = answers.get(root)
    if (answer === undefined) {
      const fields = new Set([root])
      for (const field of fields)
        if (fields.size < MAX_SEARCHED) for (const child of field.listChildren()) fields.add(child)
      answer = [...fields].some(test)
      answers.set(root, answer)
    }
    return answer
  }
}
