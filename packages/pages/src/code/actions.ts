import { ignoreRejection, isStandardSchema, type StandardSchema, toError } from '@pagewright/core'
import { describeValue } from '../errors.ts'
import { createControlCache } from '../forms/control.ts'
import { describe } from '../forms/describe.ts'
import { ACTION, type ActionParts } from '../page/action.ts'
import type { PageAction } from '../page/page.ts'

/** Validates a page's `actions`, and reads the form fields from each action's schema. */
export function parseActions(
  given: object,
  hasTemplate: boolean,
  createError: (reason: string) => Error,
): Map<string, PageAction> {
  const actions = new Map<string, PageAction>()
  for (const [name, value] of Object.entries(given)) {
    const { schema, handler, fragment, hasSchema }: ActionParts = value?.[ACTION] ?? { handler: value }
    if (typeof handler !== 'function' || isStandardSchema(handler)) {
      throw createError(
        `"actions.${name}" has ${describeValue(handler)} for its handler. Write action(schema, handler) or action(handler).`,
      )
    }
    if (fragment !== undefined && !hasTemplate)
      throw createError(`"actions.${name}" has a fragment, but the page has no template.`)

    const read = (each: unknown) => {
      if (isStandardSchema(each)) return prepareSchema(name, each)
      ignoreRejection(each)
      throw createError(
        `the schema of "actions.${name}" must be a Standard Schema, or a function that gives one at once.`,
      )
    }
    const isDeferred = typeof schema === 'function' && !isStandardSchema(schema)
    actions.set(name, {
      name,
      handler,
      fragment,
      ...(hasSchema && !isDeferred ? read(schema) : prepareSchema(name, undefined)),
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

function prepareSchema(name: string, schema: StandardSchema | undefined) {
  const fields = describe(schema)
  return { schema, fields, control: createControlCache(name, fields) }
}
