import { toError } from '../call-schema.ts'
import { kindOf } from '../errors.ts'
import { ACTION, type ActionParts } from '../forms/action.ts'
import { controlsOf } from '../forms/control.ts'
import { describe } from '../forms/describe.ts'
import type { PageAction } from '../page.ts'
import { ignoreRejection } from '../promises.ts'
import { isSchema, type Schema } from '../schema.ts'

/** Checks the `actions` of a page, and reads the fields of their schemas. */
export function actionsOf(
  given: object,
  hasTemplate: boolean,
  refuse: (reason: string) => Error,
): Map<string, PageAction> {
  const actions = new Map<string, PageAction>()
  for (const [name, value] of Object.entries(given)) {
    const { schema, handler, fragment, hasSchema }: ActionParts = value?.[ACTION] ?? { handler: value }
    if (typeof handler !== 'function' || isSchema(handler)) {
      throw refuse(
        `"actions.${name}" has ${kindOf(handler)} for its handler. Write action(schema, handler) or action(handler).`,
      )
    }
    if (fragment !== undefined && !hasTemplate)
      throw refuse(`"actions.${name}" has a fragment, but the page has no template.`)

    const read = (each: unknown) => {
      if (isSchema(each)) return partsOf(name, each)
      ignoreRejection(each)
      throw refuse(`the schema of "actions.${name}" must be a Standard Schema, or a function that gives one at once.`)
    }
    const isDeferred = typeof schema === 'function' && !isSchema(schema)
    actions.set(name, {
      name,
      handler,
      fragment,
      ...(hasSchema && !isDeferred ? read(schema) : partsOf(name, undefined)),
      prepare(app) {
        try {
          if (isDeferred) Object.assign(this, read(schema(app)))
        } catch (thrown) {
          throw toError(thrown, `The schema of "actions.${name}"`)
        }
      },
    })
  }
  return actions
}

function partsOf(name: string, schema: Schema | undefined) {
  const fields = describe(schema)
  return { schema, fields, control: controlsOf(name, fields) }
}
