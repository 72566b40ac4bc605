import { ignoreRejection, isStandardSchema, toError } from '@pagewright/core'
import { describeValue } from '../errors.ts'
import type { ActionParts } from '../page/action.ts'
import { findMark } from '../page/marks.ts'
import type { PageAction } from '../page/page.ts'

/** Validates a page's `actions`. */
export function parseActions(
  given: object,
  hasTemplate: boolean,
  createError: (reason: string) => Error,
): Map<string, PageAction> {
  const actions = new Map<string, PageAction>()
  for (const [name, value] of Object.entries(given)) {
    const { schema, handler, fragment, record, once, hasSchema }: Partial<ActionParts> = findMark<ActionParts>(
      value,
      'action',
    ) ?? {
      handler: value,
    }
    if (typeof handler !== 'function' || isStandardSchema(handler)) {
      throw createError(
        `"actions.${name}" has ${describeValue(handler)} for its handler. Write action(schema, handler) or action(handler).`,
      )
    }
    if (fragment !== undefined && !hasTemplate)
      throw createError(`"actions.${name}" has a fragment, but the page has no template.`)
    if (record !== undefined && (typeof record !== 'function' || !hasSchema))
      throw createError(`"actions.${name}" has a record. That must be a function, and the action needs a schema.`)
    if (once !== undefined && typeof once !== 'boolean')
      throw createError(`"actions.${name}" has ${describeValue(once)} for "once", which must be true or false.`)

    const read = (each: unknown) => {
      if (isStandardSchema(each)) return each
      ignoreRejection(each)
      throw createError(
        `the schema of "actions.${name}" must be a Standard Schema, or a function that gives one at once.`,
      )
    }
    const create = typeof schema === 'function' && !isStandardSchema(schema) ? schema : undefined
    const isPerRequest = create !== undefined && create.length > 1
    let fixed = hasSchema && !create ? read(schema) : undefined
    let server: object | undefined

    function createSchema(request?: object) {
      try {
        return read(create?.(server, request))
      } catch (thrown) {
        throw toError(thrown, `The schema of "actions.${name}"`)
      }
    }
    actions.set(name, {
      name,
      handler,
      fragment,
      record,
      once,
      prepare(app) {
        server = app
        if (create && !isPerRequest) fixed = createSchema()
      },
      getSchema: (request) => (isPerRequest ? createSchema(request) : fixed),
    })
  }
  return actions
}
