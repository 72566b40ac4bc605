import {
  callSchema,
  findPromisesInData,
  ignoreRejection,
  isResponse,
  isStandardSchema,
  type StandardSchema,
} from '@pagewright/core'
import { describeValue, ExportError } from '../errors.ts'
import { DEFINED, type PageDefinition } from '../page/define-page.ts'
import { flattenMiddleware } from '../page/middleware.ts'
import type { CodeBehind, Handler, PageFiles, Param } from '../page/page.ts'
import { parseActions } from './actions.ts'
import { importDefault } from './import.ts'
import { readSignature } from './signature.ts'

const READ_ONLY: CodeBehind['methods'] = new Map([
  ['GET', undefined],
  ['HEAD', undefined],
])
const ANY_METHOD: CodeBehind['methods'] = new Map(
  ['GET', 'HEAD', 'POST', 'PUT', 'PATCH', 'DELETE', 'OPTIONS'].map((method) => [method, undefined]),
)
const FORMS = 'Export an object of data, a function, or definePage({ … }) as the default.'
const KEYS = ['params', 'query', 'middleware', 'allowCrossSite', 'route', 'load', 'actions', 'methods']

/** Loads the code-behind of a page, and turns any of its three forms into one. */
export async function loadCodeBehind(
  { code, template }: PageFiles,
  knownMethods: readonly string[],
): Promise<CodeBehind> {
  if (code === undefined) return { params: [], methods: READ_ONLY }
  const exported = await importDefault(code)
  const refuse = (reason: string) => new ExportError(code, reason)

  if (typeof exported === 'function') {
    if (/^class\b/.test(String(exported))) throw refuse(`its default export is a class. ${FORMS}`)
    return fromFunction(exported as (...args: unknown[]) => unknown)
  }
  if (exported === undefined) throw refuse(`it has no default export. ${FORMS}`)
  if (isResponse(exported)) throw refuse('a Response can be sent only once. Export a function that returns it.')
  if (Object.prototype.toString.call(exported) !== '[object Object]' && !(Array.isArray(exported) && !template)) {
    throw refuse(`its default export is ${describeValue(exported)}. ${FORMS}`)
  }

  const definition = exported as PageDefinition
  if (DEFINED in definition) return fromDefinition(code, definition, template !== undefined, knownMethods, refuse)
  if (
    typeof definition.load === 'function' ||
    Object.values({ ...definition.methods, ...definition.actions }).some(isFunction)
  ) {
    throw refuse('its default export looks like a page, but would be used as data. Wrap it in definePage().')
  }
  // A promise in it that rejects is an error of each request that awaits it.
  findPromisesInData(exported, { add: ignoreRejection })
  return { params: [], methods: READ_ONLY, load: () => exported }
}

function fromFunction(fn: (...args: unknown[]) => unknown): CodeBehind {
  const params = readSignature(fn)
  const load: Handler = ({ request, params: values }) => fn(request, ...params.flatMap(({ name }) => values[name]))
  return { params, methods: ANY_METHOD, load }
}

async function fromDefinition(
  file: string,
  definition: PageDefinition,
  hasTemplate: boolean,
  knownMethods: readonly string[],
  refuse: (reason: string) => Error,
): Promise<CodeBehind> {
  const unknown = Object.keys(definition).find((key) => !KEYS.includes(key))
  if (unknown !== undefined) throw refuse(`definePage() does not take "${unknown}". It takes ${KEYS.join(', ')}.`)
  const { query, route, load } = definition
  if (load !== undefined && !isFunction(load)) throw refuse(`"load" must be a function, not ${describeValue(load)}.`)
  if (query !== undefined && !isStandardSchema(query))
    throw refuse('"query" must be a Standard Schema, as Zod and Valibot make.')
  const fixed = ['method', 'url', 'path', 'handler'].find((key) => route && key in route)
  if (fixed !== undefined) throw refuse(`"route" cannot set "${fixed}", which comes from the page.`)

  const methods = new Map(hasTemplate || load ? READ_ONLY : [])
  for (const [name, handler] of Object.entries(definition.methods ?? {})) {
    const method = name.toUpperCase()
    if (!knownMethods.includes(method)) throw refuse(`"${name}" is not one of the methods ${knownMethods.join(', ')}.`)
    if (!isFunction(handler)) throw refuse(`"methods.${name}" must be a function, not ${describeValue(handler)}.`)
    methods.set(method, handler as Handler)
  }
  if (methods.has('GET')) methods.set('HEAD', methods.get('HEAD') ?? methods.get('GET'))
  const actions = definition.actions && parseActions(definition.actions, hasTemplate, refuse)
  if (actions && methods.has('POST')) throw refuse('"actions" and "methods.POST" would both answer a post. Keep one.')
  if (actions) methods.set('POST', undefined)
  if (methods.size === 0) throw refuse('a page without a template needs "load", "actions" or "methods".')

  const params: Param[] = []
  for (const [name, type] of Object.entries(definition.params ?? {})) params.push(await parseParam(name, type, refuse))
  const middleware = 'middleware' in definition ? flattenMiddleware(definition.middleware, file) : []
  const allowCrossSite = definition.allowCrossSite === true
  return { params, query, route, load: load as Handler | undefined, methods, actions, middleware, allowCrossSite }
}

async function parseParam(name: string, type: unknown, refuse: (reason: string) => Error): Promise<Param> {
  if (isStandardSchema(type)) return { name, type, count: (await acceptsNothing(type)) ? 'optional' : 'one' }
  if (type === 'string[]') return { name, type: 'string', count: 'rest' }
  const [, base, mark] = /^(string|int|number)(\?)?$/.exec(typeof type === 'string' ? type : '') ?? []
  if (base === undefined) {
    throw refuse(`"params.${name}" must be 'string', 'int' or 'number', with or without "?", 'string[]', or a schema.`)
  }
  return { name, type: base as Param['type'], count: mark ? 'optional' : 'one' }
}

async function acceptsNothing(schema: StandardSchema): Promise<boolean> {
  try {
    const result = await callSchema(schema, undefined)
    // A schema that coerces to a string accepts anything, but does not mean "optional" by that.
    return result.issues === undefined && result.value !== 'undefined'
  } catch {
    return false
  }
}

function isFunction(value: unknown): boolean {
  return typeof value === 'function'
}
