import { kindOf } from '../errors.ts'
import { ACTION, type ActionParts } from '../forms/action.ts'
import { describe } from '../forms/describe.ts'
import type { PageAction } from '../page.ts'
import { isSchema } from '../schema.ts'

/** Checks the `actions` of a page, and reads the fields of their schemas. */
export function actionsOf(
  given: object,
  hasTemplate: boolean,
  refuse: (reason: string) => Error,
): Map<string, PageAction> {
  const actions = new Map<string, PageAction>()
  for (const [name, value] of Object.entries(given)) {
    const { schema, handler, fragment, hasSchema }: ActionParts & { hasSchema?: boolean } = value?.[ACTION] ?? {
      handler: value,
    }
    if (typeof handler !== 'function' || isSchema(handler)) {
      throw refuse(
        `"actions.${name}" has ${kindOf(handler)} for its handler. Write action(schema, handler) or action(handler).`,
      )
    }
    if (hasSchema && !isSchema(schema)) throw refuse(`the schema of "actions.${name}" must be a Standard Schema.`)
    if (fragment !== undefined && !hasTemplate)
      throw refuse(`"actions.${name}" has a fragment, but the page has no template.`)
    actions.set(name, { name, schema, handler, fragment, fields: describe(schema) })
  }
  return actions
}
