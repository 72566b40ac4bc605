import { ignoreRejection } from '../promises/running.ts'
import { MAX_ISSUES } from './limits.ts'
import { listParts, listValues } from './parts.ts'
import { type Internal, type Runner, SchemaRun } from './run.ts'

const guarded = new WeakSet<object>()
let isTransformPending = false

/** Zod's context. With `async` neither true nor false, it waits only where it meets a promise. */
class Zod4Run extends SchemaRun {
  /** The innermost list whose entries are being started. */
  list: { issues: Internal[]; entries: unknown[]; isLimited: boolean } | undefined

  /** A transform of zod/mini reads this just after its function has run, and refuses a promise unless it is true. */
  get async(): boolean | undefined {
    return isTransformPending || undefined
  }
}

/** For a schema that cannot wait. Zod compiles its objects only for such a run. */
class SyncZod4Run extends Zod4Run {
  override get async(): boolean {
    return false
  }
}

/** The schemas for the entries of a list, a record or the like. */
function listEntryParts({ _zod: { def } }: Internal): Internal[] {
  const entries = [def.element, def.keyType, def.valueType, def.rest, def.catchall]
  return entries.filter((entry) => entry?._zod && entry._zod.def.type !== 'never')
}

export function prepareZod4(schema: Internal): Runner | null {
  if (!schema._zod.constr) return null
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
  const giveRun = ({ value }: Internal) => value
  finisher._zod.run = giveRun
  const convert = ({ value, issues }: Internal) =>
    issues.length === 0 ? { value } : finisher['~standard'].validate({ value, issues: issues.slice(0, MAX_ISSUES) })

  return (value) => {
    const call = isSync ? new SyncZod4Run() : new Zod4Run()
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
    const watchedTransform = (value: unknown, payload: unknown) => {
      const output = transform.call(def, value, payload)
      isTransformPending = output instanceof Promise
      return output
    }
    def.transform = watchedTransform
  }
  if (!run) return
  const entries = listEntryParts(part)
  const maximum = def.checks
    ?.map((each: Internal) => each._zod.def)
    .find((each: Internal) => each.check === 'max_length')?.maximum

  function guardedRun(payload: Internal, call: unknown): unknown {
    if (!(call instanceof Zod4Run)) return run(payload, call)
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
      ignoreRejection(result)
    }
    return result
  }
}
