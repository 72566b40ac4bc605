import type { Description } from './description.ts'
import type { Field } from './field.ts'

/** A lazy schema can make up new parts of itself without end. */
const MAX_SEARCHED = 10_000

/** Creates a function that tells whether a field, or any field inside it, passes `test`. It searches each root once. */
export function createFieldSearch(test: (description: Description) => boolean): (root: Field) => boolean {
  const answers = new WeakMap<Field, boolean>()
  return (root) => {
    let answer = answers.get(root)
    if (answer === undefined) {
      const fields = new Set([root])
      for (const field of fields)
        if (fields.size < MAX_SEARCHED) for (const child of field.listChildren()) fields.add(child)
      answer = [...fields].some(({ description }) => test(description))
      answers.set(root, answer)
    }
    return answer
  }
}
