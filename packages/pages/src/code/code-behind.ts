import {
  CACHE,
  callSchema,
  findPromisesInData,
  ignoreRejection,
  isResponse,
  isStandardSchema,
  onceAtBuild,
  type StandardSchema,
} from '@pagewright/core'
import { describeValue, ExportError } from '../errors.ts'
import type { PageDefinition } from '../page/define-page.ts'
import { findMark } from '../page/marks.ts'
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
const EXPORT_ADVICE =
  'Export an object of data, a function, or definePage({ … }) as the default. See docs/reference/pages.md#code-behind.'
const DEFINITION_KEYS = [
  'params',
  'query',
  'middleware',
  'allowCrossSite',
  'route',
  'cache',
  'fragment',
  'load',
  'actions',
  'methods',
]
const LAYOUT_KEYS = ['params', 'query', 'load']
const LAYOUT_ADVICE = "Put that in a page, or in the folder's _middleware file."

/** Imports a page's code-behind and normalizes its default export: a data object, a function or `definePage()`. */
export async function loadCodeBehind(
  { code, template }: PageFiles,
  knownMethods: readonly string[],
  isLayout = false,
): Promise<CodeBehind> {
  if (code === undefined) return { params: [], methods: READ_ONLY }
  const exported = await importDefault(code)
  const createError = (reason: string) => new ExportError(code, reason)

  if (typeof exported === 'function') {
    if (/^class\b/.test(String(exported))) throw createError(`its default export is a class. ${EXPORT_ADVICE}`)
    return fromFunction(code, exported as (...args: unknown[]) => unknown)
  }
  if (exported === undefined) throw createError(`it has no default export. ${EXPORT_ADVICE}`)
  if (isResponse(exported)) throw createError('a Response can be sent only once. Export a function that returns it.')
  if (Object.prototype.toString.call(exported) !== '[object Object]' && !(Array.isArray(exported) && !template)) {
    throw createError(`its default export is ${describeValue(exported)}. ${EXPORT_ADVICE}`)
  }

  const definition = exported as PageDefinition
  if (findMark(definition, 'page')) {
    const forPage = isLayout && Object.keys(definition).find((key) => !LAYOUT_KEYS.includes(key))
    if (forPage) throw createError(`a layout takes ${LAYOUT_KEYS.join(', ')}, but not "${forPage}". ${LAYOUT_ADVICE}`)
    return fromDefinition(code, definition, template !== undefined, knownMethods, createError)
  }
  if (
    typeof definition.load === 'function' ||
    Object.values({ ...definition.methods, ...definition.actions }).some(isFunction)
  ) {
    throw createError('its default export looks like a page, but would be used as data. Wrap it in definePage().')
  }
  // A rejected promise in static data must not crash the process. Each request that awaits it still gets the error.
  findPromisesInData(exported, { add: ignoreRejection })
  return { params: [], methods: READ_ONLY, load: () => exported }
}

function fromFunction(file: string, fn: (...args: unknown[]) => unknown): CodeBehind {
  const params = onceAtBuild(['signature', file], () => readSignature(fn))
  const load: Handler = ({ request, params: values }) => fn(request, ...params.flatMap(({ name }) => values[name]))
  return { params, methods: ANY_METHOD, load }
}

async function fromDefinition(
  file: string,
  definition: PageDefinition,
  hasTemplate: boolean,
  knownMethods: readonly string[],
  createError: (reason: string) => Error,
): Promise<CodeBehind> {
  const unknown = Object.keys(definition).find((key) => !DEFINITION_KEYS.includes(key))
  if (unknown !== undefined)
    throw createError(`definePage() does not take "${unknown}". It takes ${DEFINITION_KEYS.join(', ')}.`)
  const { query, cache, fragment, load } = definition
  const route = markIfCached(definition)
  if (load !== undefined && !isFunction(load))
    throw createError(`"load" must be a function, not ${describeValue(load)}.`)
  if (query !== undefined && !isStandardSchema(query))
    throw createError('"query" must be a Standard Schema, as Zod and Valibot make.')
  if (fragment !== undefined && (typeof fragment !== 'string' || fragment === ''))
    throw createError(`"fragment" must be the name of a fragment() in the template, not ${describeValue(fragment)}.`)
  if (fragment !== undefined && !hasTemplate) throw createError('it has a "fragment", but no template.')
  const fixed = ['method', 'url', 'path', 'handler'].find((key) => route && key in route)
  if (fixed !== undefined) throw createError(`"route" cannot set "${fixed}", which comes from the page.`)

  const methods = new Map(hasTemplate || load ? READ_ONLY : [])
  for (const [name, handler] of Object.entries(definition.methods ?? {})) {
    const method = name.toUpperCase()
    if (!knownMethods.includes(method))
      throw createError(`"${name}" is not one of the methods ${knownMethods.join(', ')}.`)
    if (!isFunction(handler)) throw createError(`"methods.${name}" must be a function, not ${describeValue(handler)}.`)
    methods.set(method, handler as Handler)
  }
  if (methods.has('GET')) methods.set('HEAD', methods.get('HEAD') ?? methods.get('GET'))
  const actions = definition.actions && parseActions(definition.actions, hasTemplate, createError)
  if (actions && methods.has('POST'))
    throw createError('"actions" and "methods.POST" would both answer a post. Keep one.')
  if (actions) methods.set('POST', undefined)
  if (methods.size === 0) throw createError('a page without a template needs "load", "actions" or "methods".')

  const params: Param[] = []
  for (const [name, type] of Object.entries(definition.params ?? {}))
    params.push(await parseParam(name, type, createError))
  const middleware = 'middleware' in definition ? flattenMiddleware(definition.middleware, file) : []
  const allowCrossSite = definition.allowCrossSite === true
  return {
    params,
    query,
    route,
    cache,
    fragment,
    load: load as Handler | undefined,
    methods,
    actions,
    middleware,
    allowCrossSite,
  }
}

/** The mark gives the page routes of its own, and keeps the cache from answering there before the middleware has run. */
function markIfCached({ cache, route }: PageDefinition): PageDefinition['route'] {
  const isCached = cache !== undefined || (route?.config !== undefined && 'cache' in route.config)
  return isCached ? { ...route, config: { ...route?.config, ...{ [CACHE]: true } } } : route
}

async function parseParam(name: string, type: unknown, createError: (reason: string) => Error): Promise<Param> {
  if (isStandardSchema(type)) return { name, type, count: (await acceptsUndefined(type)) ? 'optional' : 'one' }
  if (type === 'string[]') return { name, type: 'string', count: 'rest' }
  const [, base, mark] = /^(string|int|number)(\?)?$/.exec(typeof type === 'string' ? type : '') ?? []
  if (base === undefined) {
    throw createError(
      `"params.${name}" must be 'string', 'int' or 'number', with or without "?", 'string[]', or a schema.`,
    )
  }
  return { name, type: base as Param['type'], count: mark ? 'optional' : 'one' }
}

async function acceptsUndefined(schema: StandardSchema): Promise<boolean> {
  try {
    const result = await callSchema(schema, undefined)
    // A schema that coerces to a string turns `undefined` into "undefined", which does not make the parameter optional.
    return result.issues === undefined && result.value !== 'undefined'
  } catch {
    return false
  }
}

function isFunction(value: unknown): boolean {
  return typeof value === 'function'
}
