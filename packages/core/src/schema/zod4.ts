// Runs Zod 4 and zod/mini schemas. call.ts says why.
//
// Each part of a schema keeps its internals in `_zod`. There `def` is its definition, `run(payload, context)` validates
// with a schema, and `check(payload)` with a check such as a refinement. A payload is `{ value, issues }`. Zod passes
// the same context to every part, so we pass a `Zod4Run` as the context, and the wrappers recognise it.
import { isDeepStrictEqual } from 'node:util'
import { ignoreRejection } from '../promises/running.ts'
import { isObject } from '../values.ts'
import { MAX_ISSUES } from './limits.ts'
import { listParts, listValues, tryToWrap } from './parts.ts'
import { type Internal, type Runner, SchemaRun } from './run.ts'
import { oncePerClass } from './self-check.ts'

/** An array, a record or another collection, while Zod is looping over its entries. */
interface OpenList {
  readonly issues: Internal[]
  readonly entrySchemas: unknown[]
  /** The app's own maximum replaces `MAX_WAITS`. */
  readonly isWithinOwnMaximum: boolean
}

const wrappedParts = new WeakSet<object>()
/** The payloads for which a check has returned a promise. */
const asyncPayloads = new WeakSet<object>()
/** What the app's checks and transforms have thrown. */
const appErrors = new WeakSet<object>()
/** Whether the transform that ran last returned a promise. Zod asks straight afterwards, so runs cannot mix it up. */
let lastTransformWasAsync = false

class Zod4Run extends SchemaRun {
  /** The innermost one. */
  list: OpenList | undefined

  /**
   * When this is `undefined`, Zod stays synchronous until it meets a promise. The exception is a transform of zod/mini,
   * which reads this just after calling the app's function, and throws on a promise unless it is true.
   */
  get async(): boolean | undefined {
    return lastTransformWasAsync || undefined
  }
}

/** For a schema that cannot be asynchronous. Zod uses its faster, compiled code for objects only when `async` is false. */
class SyncZod4Run extends Zod4Run {
  override get async(): boolean {
    return false
  }
}

/**
 * Whether Zod's own `validate` does what our runner does: it calls `run` with a bare payload and context, and answers
 * with the payload that comes back. The check uses a copy of the schema, so none of the app's rules is called.
 */
const hasKnownInternals = oncePerClass((schema) => {
  const copy = copySchema(schema)
  const calls: unknown[] = []
  function answerWith(issues: object[]): Internal {
    function run(...args: unknown[]): object {
      calls.push(args)
      return { value: 'output', issues }
    }
    copy._zod.run = run
    const result = copy['~standard'].validate('input')
    ignoreRejection(result)
    return result
  }
  const expectedCall = [{ value: 'input', issues: [] }, { async: false }]
  return (
    isDeepStrictEqual(answerWith([]), { value: 'output' }) &&
    answerWith([{ code: 'custom', message: 'refused', path: [] }]).issues[0].message === 'refused' &&
    isDeepStrictEqual(calls, [expectedCall, expectedCall])
  )
})

/**
 * Returns `null` for a schema that is synchronous and has no lists, whose own `validate` is safe, and for one with
 * unknown internals.
 */
export function prepareZod4(schema: Internal): Runner | null {
  if (!hasKnownInternals(schema)) return null
  const { parts, isComplete } = listParts(schema, (value) => value?._zod?.def, listInnerValues)
  const isSync = isComplete && !parts.some(mayBeAsync)
  const lists = parts.filter((part) => listEntrySchemas(part).length > 0)
  if (isSync && lists.length === 0) return null

  // A synchronous schema needs only the limit on issues, which concerns its lists and their entries.
  const partsToWrap = isSync ? [...lists, ...lists.flatMap(listEntrySchemas)] : parts
  if (!tryToWrap(partsToWrap, wrapPart)) return null

  const toStandardResult = createResultConverter(schema)
  return (value) => {
    const run = isSync ? new SyncZod4Run() : new Zod4Run()
    try {
      return run.start(() => schema._zod.run({ value, issues: [] }, run), toStandardResult)
    } catch (error) {
      // This version has refused a promise: it reads `async` in another way, or has a part that `mayBeAsync` does not know.
      if (isAsyncError(error) && !appErrors.has(error)) return schema['~standard'].validate(value)
      throw error
    }
  }
}

/** A bundler may rename the class, and a later version may reword the message, so either is enough. */
function isAsyncError(error: unknown): error is Error {
  return (
    error instanceof Error && (error.constructor.name === '$ZodAsyncError' || /synchronous parse/.test(error.message))
  )
}

function copySchema({ _zod: { constr, def } }: Internal): Internal {
  return new constr(def)
}

function listInnerValues({ _zod: { def, innerType } }: Internal): unknown[] {
  return [...listValues(def), ...Reflect.ownKeys(Object(def.shape)).map((key) => def.shape[key]), innerType]
}

function mayBeAsync({ _zod: { def } }: Internal): boolean {
  return def.check === 'custom' || def.type === 'promise' || Boolean(def.transform)
}

/** The schemas for the entries of a collection. Any other part has none. */
function listEntrySchemas({ _zod: { def } }: Internal): Internal[] {
  const entries = [def.element, def.keyType, def.valueType, def.rest, def.catchall]
  return entries.filter((entry) => entry?._zod?.def && entry._zod.def.type !== 'never')
}

/**
 * The issues in a payload have no messages yet: Zod adds them in `validate`, after the run. So a finished payload is
 * passed as the input to a copy of the schema whose `run` just returns that input.
 */
function createResultConverter(schema: Internal): (payload: Internal) => unknown {
  const copy = copySchema(schema)
  const returnInput = ({ value }: Internal) => value
  copy._zod.run = returnInput
  return ({ value, issues }) =>
    issues.length === 0 ? { value } : copy['~standard'].validate({ value, issues: issues.slice(0, MAX_ISSUES) })
}

/** Each wrapper passes on `this` and all arguments, because the app's own calls go through it too. */
function wrapPart(part: Internal): void {
  if (wrappedParts.has(part)) return
  wrappedParts.add(part)
  const { run, check, def } = part._zod
  const mayCallApp = def.check === 'custom' || def.check === 'overwrite' || def.schema || def.shape
  if (typeof check === 'function' && mayCallApp) wrapCheck(part._zod)
  if (def.type === 'transform' && typeof def.transform === 'function') wrapTransform(def)
  if (typeof run === 'function') wrapRun(part)
}

/**
 * Zod starts all the checks of a value at once, and then awaits them in order until one rejects. The later promises
 * would be left without a handler, so each gets one here.
 */
function wrapCheck(internals: Internal): void {
  const { check } = internals
  function wrappedCheck(this: unknown, payload: object, ...more: unknown[]): unknown {
    let result: unknown
    try {
      result = check.call(this, payload, ...more)
    } catch (error) {
      if (isObject(error)) appErrors.add(error)
      // Throwing would make Zod drop the promise of an earlier check, so the error waits its turn as a rejection.
      if (!asyncPayloads.has(payload)) throw error
      result = Promise.reject(error)
    }
    if (result instanceof Promise) {
      if (isObject(payload)) asyncPayloads.add(payload)
      ignoreRejection(result)
    }
    return result
  }
  internals.check = wrappedCheck
}

function wrapTransform(def: Internal): void {
  const { transform } = def
  function wrappedTransform(...args: unknown[]): unknown {
    try {
      const output = transform.apply(def, args)
      lastTransformWasAsync = output instanceof Promise
      return output
    } catch (error) {
      if (isObject(error)) appErrors.add(error)
      throw error
    }
  }
  def.transform = wrappedTransform
}

/** Catches the part's rejection, and applies the limits on issues and on asynchronous entries. */
function wrapRun(part: Internal): void {
  const { run: originalRun, def } = part._zod
  const entrySchemas = listEntrySchemas(part)
  const maximum = def.checks
    ?.map((each: Internal) => each._zod.def)
    .find((each: Internal) => each.check === 'max_length')?.maximum

  function wrappedRun(this: unknown, payload: Internal, run: unknown, ...more: unknown[]): unknown {
    if (!(run instanceof Zod4Run)) return originalRun.call(this, payload, run, ...more)
    const outer = run.list
    if (outer && outer.issues.length >= MAX_ISSUES) {
      // The rest of the list is skipped. This flag stops Zod from showing the unchecked entries to a refinement.
      outer.issues[0].continue = false
      return payload
    }

    if (entrySchemas.length > 0)
      run.list = { issues: payload.issues, entrySchemas, isWithinOwnMaximum: payload.value?.length <= maximum }
    let result: unknown
    try {
      result = run.catchRejection(originalRun.call(this, payload, run, ...more))
    } finally {
      run.list = outer
    }
    if (result instanceof Promise && outer && !outer.isWithinOwnMaximum && outer.entrySchemas.includes(part))
      run.countAsyncEntries(1)
    return result
  }
  // Any properties that Zod has put on the function are kept.
  part._zod.run = Object.assign(wrappedRun, originalRun)
}
