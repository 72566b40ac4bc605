import { inspect, isDeepStrictEqual, types } from 'node:util'

/** The most issues that one validation reports. */
export const MAX_ISSUES = 1000
/** The most entries of lists that one validation waits for, unless a list has a maximum of its own. */
export const MAX_WAITS = 10_000
/** The most characters in another library's message, which may quote the input. */
export const MAX_MESSAGE = 2000
/** The most characters in the keys of a path, which may come from the input. */
const MAX_PATH = 1000
/** No more issues are passed on once their messages, before they are cut, have this many characters. */
const MAX_TEXT = 1_000_000

export interface SchemaIssue {
  readonly message: string
  readonly path?: readonly (PropertyKey | { readonly key: PropertyKey })[] | undefined
}

export type SchemaResult<Output> =
  { readonly value: Output; readonly issues?: undefined } | { readonly issues: readonly SchemaIssue[] }

export interface SchemaOptions {
  readonly libraryOptions?: Record<string, unknown> | undefined
}

type Outcome<Output> = SchemaResult<Output> | Promise<SchemaResult<Output>>

export interface CallableSchema<Output = unknown> {
  readonly '~standard': {
    readonly vendor: string
    readonly validate: (value: unknown, options?: SchemaOptions) => Outcome<Output>
  }
}

/** Stands in for the issues of a schema that refuses and gives none. */
const UNEXPLAINED = 'This value cannot be used here.'

/**
 * Validates with any Standard Schema, and gives a promise only when the schema has to wait. A refusal has from one to
 * `MAX_ISSUES` issues. Whatever goes wrong in the schema is thrown, or rejected, once and as an `Error`.
 */
export function callSchema<Output>(
  schema: CallableSchema<Output>,
  input: unknown,
  options?: SchemaOptions,
): Outcome<Output> {
  try {
    const standard = schema['~standard']
    const run = findRunner(schema, standard.vendor)
    const result = run ? run(input) : standard.validate(input, options)
    if (typeof (result as PromiseLike<unknown> | undefined)?.then !== 'function') return checkResult(result)
    return Promise.resolve(result).then(checkResult<Output>, throwAsError)
  } catch (thrown) {
    throwAsError(thrown)
  }
}

/** Leaves an error as it is. Anything else becomes the `cause` of one, since Fastify takes `undefined` for success. */
export function toError(thrown: unknown, thrower: string): Error {
  if (thrown instanceof Error || types.isNativeError(thrown)) return thrown
  // A thrown Response, such as a redirect, is an answer. Naming the class would make Node load its HTTP client.
  if (Object.prototype.toString.call(thrown) === '[object Response]') return thrown as Error
  // The message may reach the visitor, so it does not show what an object holds.
  const shown = inspect(thrown, { depth: -1, maxStringLength: 200, customInspect: false })
  return new Error(`${thrower} failed with ${shown}, which is not an Error.`, { cause: thrown })
}

function throwAsError(thrown: unknown): never {
  throw toError(thrown, 'A schema')
}

function checkResult<Output>(result: unknown): SchemaResult<Output> {
  if (typeof result !== 'object' || result === null)
    throw new TypeError(`A schema must give { value } or { issues }, not ${result === null ? null : typeof result}.`)
  const { issues } = result as { issues?: unknown }
  if (!issues) return result as SchemaResult<Output>
  if (!Array.isArray(issues)) throw new TypeError(`A schema must give its issues as a list, not ${typeof issues}.`)
  if (issues.length === 0) return { issues: [{ message: UNEXPLAINED }] }

  const kept: SchemaIssue[] = []
  let text = 0
  let isCut = false
  for (const issue of issues as SchemaIssue[]) {
    if (kept.length === MAX_ISSUES || text > MAX_TEXT) break
    text += issue.message?.length ?? 0
    const short = shortenIssue(issue)
    isCut ||= short !== issue
    kept.push(short)
  }
  return isCut || kept.length < issues.length ? { issues: kept } : (result as SchemaResult<Output>)
}

/** Ends a text that is too long with an ellipsis, and never within a surrogate pair. */
export function cut(text: string, limit: number): string {
  return text?.length > limit ? `${text.slice(0, limit - 1).replace(/[\ud800-\udbff]$/, '')}…` : text
}

function shortenIssue(issue: SchemaIssue): SchemaIssue {
  const path: PropertyKey[] = []
  let room = MAX_PATH
  for (const step of issue.path ?? []) {
    const key = typeof step === 'object' && step !== null ? step.key : step
    path.push(typeof key === 'string' ? cut(key, Math.max(room, 1)) : key)
    room -= (typeof key === 'string' && key.length) || 1
    if (room < 0) break
  }
  if (room >= 0 && !(issue.message?.length > MAX_MESSAGE)) return issue
  const { code, type } = issue as { code?: unknown; type?: unknown }
  return { code, type, message: cut(issue.message, MAX_MESSAGE), path } as SchemaIssue
}

// Zod drops promises, and Node ends the process when a dropped one rejects. Its `~standard.validate` first tries a
// synchronous run, and abandons it at the first promise. Its asynchronous run abandons the promises under way when
// one of them fails. Zod and Valibot also keep an issue for each entry of a list, however long. So their schemas are
// run here, with their parts wrapped once. The wrappers change no result of the app's own calls to parse().

// biome-ignore lint/suspicious/noExplicitAny: the libraries' internals, which differ between versions
type Internal = any
type Runner = (input: unknown) => unknown

/** Getters can make up new parts of a schema without end. */
const MAX_PARTS = 10_000
const MAX_DEPTH = 100
const runners = new WeakMap<object, Runner | null>()
const guarded = new WeakSet<object>()
const ignore = () => {}

const TOO_MANY_WAITS = new Error(`There are more than ${MAX_WAITS} entries to check.`)

function explainWaits(error: unknown): SchemaResult<never> {
  if (error !== TOO_MANY_WAITS) throw error
  return { issues: [{ message: TOO_MANY_WAITS.message }] }
}

/** One validation. Its first failure settles it, and the part that failed never answers Zod. */
class Call {
  #reject: ((error: unknown) => void) | undefined
  #waits = 0

  countWaits(count: number): void {
    this.#waits += count
    if (this.#waits > MAX_WAITS) throw TOO_MANY_WAITS
  }

  watch(result: unknown): unknown {
    if (!(result instanceof Promise)) return result
    return result.catch((error) => {
      this.#reject?.(error)
      return new Promise(ignore)
    })
  }

  run(start: () => unknown, convert: (settled: Internal) => unknown): unknown {
    try {
      const result = start()
      if (!(result instanceof Promise)) return convert(result)
      return new Promise((resolve, reject) => {
        this.#reject = reject
        result.then(convert).then(resolve, reject)
      }).catch(explainWaits)
    } catch (error) {
      return explainWaits(error)
    }
  }
}

/** Gives `null` for a schema that is left to its own `validate`. */
function findRunner(schema: Internal, vendor: string): Runner | null {
  if (vendor !== 'zod' && vendor !== 'valibot') return null
  let runner = runners.get(schema)
  if (runner === undefined) {
    if (vendor === 'valibot') runner = prepareValibot(schema)
    else if (schema._zod?.constr) runner = prepareZod4(schema)
    else runner = schema._parse && guardZod3(schema) ? createZod3Runner(schema) : null
    runners.set(schema, runner)
  }
  return runner
}

/** Valibot's settings for one run. It reads `lang` once for each issue, and `abortEarly` after one. */
function boundValibot({ lang, abortEarly, ...others }: Internal): object {
  let issues = 0
  return {
    get lang() {
      issues++
      return lang
    },
    get abortEarly() {
      return issues >= MAX_ISSUES || abortEarly
    },
    ...others,
  }
}

/** Only `validate` knows the app's global settings, so they are replaced on their way from there to the schema. */
function prepareValibot(schema: Internal): Runner | null {
  const run = schema['~run']
  let isOurs = false
  function boundedRun(this: unknown, dataset: unknown, config: unknown): unknown {
    const settings = isOurs ? boundValibot(config) : config
    isOurs = false
    return run.call(this, dataset, settings)
  }
  if (!run || !Reflect.set(schema, '~run', boundedRun)) return null
  return (input) => {
    isOurs = true
    try {
      return schema['~standard'].validate(input)
    } finally {
      isOurs = false
    }
  }
}

/** Lists a schema and all that is inside it. `listInner` may also give values that are no parts. */
function listParts(root: Internal, isPart: (value: Internal) => unknown, listInner: (part: Internal) => unknown[]) {
  const depths = new Map<Internal, number>([[root, 0]])
  for (const [part, depth] of depths) {
    if (depths.size >= MAX_PARTS || depth >= MAX_DEPTH) return { parts: [...depths.keys()], isWhole: false }
    for (const inner of listInner(part).flat()) if (isPart(inner) && !depths.has(inner)) depths.set(inner, depth + 1)
  }
  return { parts: [...depths.keys()], isWhole: true }
}

/** Leaves getters alone, since the one for a default calls the app. */
function listValues(definition: object): unknown[] {
  return Object.values(Object.getOwnPropertyDescriptors(definition)).map(({ value }) => value)
}

let isTransformPending = false

/** Zod's context. With `async` neither true nor false, it waits only where it meets a promise. */
class Zod4Call extends Call {
  /** The innermost list whose entries are being started. */
  list: { issues: Internal[]; entries: unknown[]; isLimited: boolean } | undefined

  /** A transform of zod/mini reads this just after its function has run, and refuses a promise unless it is true. */
  get async(): boolean | undefined {
    return isTransformPending || undefined
  }
}

/** For a schema that cannot wait. Zod compiles its objects only for such a run. */
class SyncZod4Call extends Zod4Call {
  override get async(): boolean {
    return false
  }
}

/** The schemas for the entries of a list, a record or the like. */
function listEntryParts({ _zod: { def } }: Internal): Internal[] {
  const entries = [def.element, def.keyType, def.valueType, def.rest, def.catchall]
  return entries.filter((entry) => entry?._zod && entry._zod.def.type !== 'never')
}

function prepareZod4(schema: Internal): Runner | null {
  const listInner = ({ _zod: { def, innerType } }: Internal) => [
    ...listValues(def),
    ...Reflect.ownKeys(def.shape ?? {}).map((key) => def.shape[key]),
    innerType,
  ]
  const { parts, isWhole } = listParts(schema, (value) => value?._zod?.def, listInner)
  const canWait = ({ _zod: { def } }: Internal) => def.check === 'custom' || def.type === 'promise' || def.transform
  const isSync = isWhole && !parts.some(canWait)
  const lists = parts.filter((part) => listEntryParts(part).length > 0)
  if (isSync && lists.length === 0) return null
  for (const part of isSync ? [...lists, ...lists.flatMap(listEntryParts)] : parts)
    if (!guarded.has(part)) guardZod4Part(part)

  // Only Zod can word its issues. This copy is given a finished run, and does nothing else.
  const finisher = new schema._zod.constr(schema._zod.def)
  finisher._zod.run = ({ value }: Internal) => value
  const convert = ({ value, issues }: Internal) =>
    issues.length === 0 ? { value } : finisher['~standard'].validate({ value, issues: issues.slice(0, MAX_ISSUES) })

  return (value) => {
    const call = isSync ? new SyncZod4Call() : new Zod4Call()
    return call.run(() => schema._zod.run({ value, issues: [] }, call), convert)
  }
}

function guardZod4Part(part: Internal): void {
  guarded.add(part)
  const internals = part._zod
  const { run, check, def } = internals
  if (check && (def.check === 'custom' || def.check === 'overwrite' || def.schema || def.shape))
    internals.check = guardCheck(check)
  if (def.type === 'transform') {
    const { transform } = def
    def.transform = (value: unknown, payload: unknown) => {
      const output = transform.call(def, value, payload)
      isTransformPending = output instanceof Promise
      return output
    }
  }
  if (!run) return
  const entries = listEntryParts(part)
  const maximum = def.checks
    ?.map((each: Internal) => each._zod.def)
    .find((each: Internal) => each.check === 'max_length')?.maximum

  function guardedRun(payload: Internal, call: unknown): unknown {
    if (!(call instanceof Zod4Call)) return run(payload, call)
    const { list } = call
    if (list && list.issues.length >= MAX_ISSUES) {
      // The rest of the list stays unchecked, so no refinement around it may run.
      list.issues[0].continue = false
      return payload
    }
    if (entries.length > 0) call.list = { issues: payload.issues, entries, isLimited: payload.value?.length <= maximum }
    let result: unknown
    try {
      result = call.watch(run(payload, call))
    } finally {
      call.list = list
    }
    if (result instanceof Promise && list && !list.isLimited && list.entries.includes(part)) call.countWaits(1)
    return result
  }
  internals.run = Object.assign(guardedRun, run)
}

const waitingPayloads = new WeakSet<object>()

/** Zod starts all the checks of a value at once, and then awaits them in turn until one fails. */
function guardCheck(check: (payload: object) => unknown): (payload: object) => unknown {
  return (payload) => {
    let result: unknown
    try {
      result = check(payload)
    } catch (error) {
      if (!waitingPayloads.has(payload)) throw error
      result = Promise.reject(error)
    }
    if (result instanceof Promise) {
      waitingPayloads.add(payload)
      result.catch(ignore)
    }
    return result
  }
}

type Effect = (value: unknown, context: Internal) => unknown

/**
 * Zod 3 must be told beforehand whether to wait, so the first run that meets a promise starts again. The second run
 * takes that promise over, and does not call the function a second time.
 */
class Zod3Call extends Call {
  async = false
  started: { effect: Effect; value: unknown; result: Promise<unknown>; redirect(context: Internal): void } | undefined

  runEffect(effect: Effect, value: unknown, context: Internal): unknown {
    const { started } = this
    if (started?.effect === effect && isDeepStrictEqual(started.value, value)) {
      this.started = undefined
      started.redirect(context)
      return started.result
    }
    if (this.async) return effect(value, context)

    const added: unknown[] = []
    let { addIssue } = context
    context.addIssue = (issue: unknown) => {
      added.push(issue)
      addIssue(issue)
    }
    const result = effect(value, context)
    if (!(result instanceof Promise)) return result
    result.catch(ignore)
    const redirect = (next: Internal) => {
      addIssue = next.addIssue
      for (const issue of added) addIssue(issue)
    }
    this.started = { effect, value, result, redirect }
    throw new Error('A synchronous run met a promise.')
  }
}

function createZod3Runner(schema: Internal): Runner {
  let isAsync = false
  function run(data: unknown, started?: Zod3Call['started']): unknown {
    const call = Object.assign(new Zod3Call(), { async: isAsync, started })
    const common = { issues: [], async: isAsync, call }
    const parent = { common, path: [], schemaErrorMap: schema._def.errorMap, parent: null, data }
    try {
      return call.run(
        () => schema._parse({ data, path: [], parent }),
        ({ status, value }) => (status === 'valid' ? { value } : { issues: common.issues }),
      )
    } catch (error) {
      if (call.async || !call.started) throw error
      isAsync = true
      return run(data, call.started)
    }
  }
  return run
}

const ZOD3_LISTS = /^Zod(?:Array|Record|Tuple|Set|Map)$/

/** Says whether the schema needs it: whether it can wait, or has lists. */
function guardZod3(schema: Internal): boolean {
  const listInner = ({ _def }: Internal) => [...listValues(_def), ...Object.values(_def.shape?.() ?? {})]
  const { parts, isWhole } = listParts(schema, (value) => value?._def && value._parse, listInner)
  if (isWhole && !parts.some(({ _def }) => _def.effect || _def.getter || ZOD3_LISTS.test(_def.typeName))) return false
  for (const part of parts) if (!guarded.has(part)) guardZod3Part(part)
  return true
}

function guardZod3Part(part: Internal): void {
  guarded.add(part)
  const { _parse, _def } = part
  const { effect, getter } = _def
  const name = effect?.type === 'refinement' ? 'refinement' : 'transform'

  // A lazy schema may make a new inner one each time.
  function getGuarded(): unknown {
    const inner = getter()
    if (!guarded.has(inner)) guardZod3(inner)
    return inner
  }
  const standIn = Object.create(part)
  if (getter) standIn._def = { ..._def, getter: getGuarded }

  function bindEffect(call: Zod3Call): unknown {
    const bound: Effect = (value, context) => call.runEffect(effect[name], value, context)
    return Object.assign(Object.create(part), { _def: { ..._def, effect: { ...effect, [name]: bound } } })
  }

  function guardedParse(input: Internal): unknown {
    const call = input.parent?.common.call
    if (!(call instanceof Zod3Call)) return _parse.call(part, input)
    // Each branch of a union has a list of issues of its own.
    if (input.parent.common.issues.length >= MAX_ISSUES) return { status: 'aborted' }
    // An async run makes several promises for each entry, whether or not that entry has to wait.
    if (call.async && _def.typeName === 'ZodArray' && Array.isArray(input.data)) {
      const isLimited = input.data.length <= _def.maxLength?.value
      if (!isLimited) call.countWaits(input.data.length)
    }
    return call.watch(_parse.call(effect ? bindEffect(call) : getter ? standIn : part, input))
  }
  Object.defineProperty(part, '_parse', { value: guardedParse, configurable: true, writable: true })
}
