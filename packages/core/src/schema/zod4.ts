// Runs Zod 4 and zod/mini schemas. call.ts says why.
//
// Each part of a schema keeps its internals in `_zod`. There `def` is its definition, `run(payload, context)` validates
// with a schema, and `check(payload)` with a check such as a refinement. A payload is `{ value, issues }`. Zod passes
// the same context to every part, so we pass a `Zod4Run` as the context, and the wrappers recognise it.
import { ignoreRejection } from '../promises/running.ts'
import { MAX_ISSUES } from './limits.ts'
import { listParts, listValues } from './parts.ts'
import { type Internal, type Runner, SchemaRun } from './run.ts'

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

/** Returns `null` for a schema that is synchronous and has no lists, whose own `validate` is safe. */
export function prepareZod4(schema: Internal): Runner | null {
  if (!schema._zod.constr) return null
  const { parts, isComplete } = listParts(schema, (value) => value?._zod?.def, listInnerValues)
  const isSync = isComplete && !parts.some(mayBeAsync)
  const lists = parts.filter((part) => listEntrySchemas(part).length > 0)
  if (isSync && lists.length === 0) return null

  // A synchronous schema needs only the limit on issues, which concerns its lists and their entries.
  const partsToWrap = isSync ? [...lists, ...lists.flatMap(listEntrySchemas)] : parts
  for (const part of partsToWrap) if (!wrappedParts.has(part)) wrapPart(part)

  const toStandardResult = createResultConverter(schema)
  return (value) => {
    const run = isSync ? new SyncZod4Run() : new Zod4Run()
    return run.start(() => schema._zod.run({ value, issues: [] }, run), toStandardResult)
  }
}

function listInnerValues({ _zod: { def, innerType } }: Internal): unknown[] {
  return [...listValues(def), ...Reflect.ownKeys(def.shape ?? {}).map((key) => def.shape[key]), innerType]
}

function mayBeAsync({ _zod: { def } }: Internal): boolean {
  return def.check === 'custom' || def.type === 'promise' || Boolean(def.transform)
}

/** The schemas for the entries of a collection. Any other part has none. */
function listEntrySchemas({ _zod: { def } }: Internal): Internal[] {
  const entries = [def.element, def.keyType, def.valueType, def.rest, def.catchall]
  return entries.filter((entry) => entry?._zod && entry._zod.def.type !== 'never')
}

/**
 * The issues in a payload have no messages yet: Zod adds them in `validate`, after the run. So a finished payload is
 * passed as the input to a copy of the schema whose `run` just returns that input.
 */
function createResultConverter(schema: Internal): (payload: Internal) => unknown {
  const copy = new schema._zod.constr(schema._zod.def)
  const returnInput = ({ value }: Internal) => value
  copy._zod.run = returnInput
  return ({ value, issues }) =>
    issues.length === 0 ? { value } : copy['~standard'].validate({ value, issues: issues.slice(0, MAX_ISSUES) })
}

function wrapPart(part: Internal): void {
  wrappedParts.add(part)
  const { run, check, def } = part._zod
  const mayCallApp = def.check === 'custom' || def.check === 'overwrite' || def.schema || def.shape
  if (check && mayCallApp) wrapCheck(part._zod)
  if (def.type === 'transform') wrapTransform(def)
  if (run) wrapRun(part)
}

/**
 * Zod starts all the checks of a value at once, and then awaits them in order until one rejects. The later promises
 * would be left without a handler, so each gets one here.
 */
function wrapCheck(internals: Internal): void {
  const { check } = internals
  function wrappedCheck(payload: object): unknown {
    let result: unknown
    try {
      result = check(payload)
    } catch (error) {
      // Throwing would make Zod drop the promise of an earlier check, so the error waits its turn as a rejection.
      if (!asyncPayloads.has(payload)) throw error
      result = Promise.reject(error)
    }
    if (result instanceof Promise) {
      asyncPayloads.add(payload)
      ignoreRejection(result)
    }
    return result
  }
  internals.check = wrappedCheck
}

function wrapTransform(def: Internal): void {
  const { transform } = def
  function wrappedTransform(value: unknown, payload: unknown): unknown {
    const output = transform.call(def, value, payload)
    lastTransformWasAsync = output instanceof Promise
    return output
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

  function wrappedRun(payload: Internal, run: unknown): unknown {
    if (!(run instanceof Zod4Run)) return originalRun(payload, run)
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
      result = run.catchRejection(originalRun(payload, run))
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
