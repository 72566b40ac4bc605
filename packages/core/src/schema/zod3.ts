import { isDeepStrictEqual } from 'node:util'
import { ignoreRejection } from '../promises/running.ts'
import { MAX_ISSUES } from './limits.ts'
import { listParts, listValues } from './parts.ts'
import { type Internal, type Runner, SchemaRun } from './run.ts'

const guarded = new WeakSet<object>()

type Effect = (value: unknown, context: Internal) => unknown

/**
 * Zod 3 must be told beforehand whether to wait, so the first run that meets a promise starts again. The second run
 * takes that promise over, and does not call the function a second time.
 */
class Zod3Run extends SchemaRun {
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
    const recordIssue = (issue: unknown) => {
      added.push(issue)
      addIssue(issue)
    }
    context.addIssue = recordIssue
    const result = effect(value, context)
    if (!(result instanceof Promise)) return result
    ignoreRejection(result)
    const redirect = (next: Internal) => {
      addIssue = next.addIssue
      for (const issue of added) addIssue(issue)
    }
    this.started = { effect, value, result, redirect }
    throw new Error('A synchronous run met a promise.')
  }
}

export function prepareZod3(schema: Internal): Runner | null {
  if (!schema._parse || !guardZod3(schema)) return null
  let isAsync = false
  function run(data: unknown, started?: Zod3Run['started']): unknown {
    const call = Object.assign(new Zod3Run(), { async: isAsync, started })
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

  function bindEffect(call: Zod3Run): unknown {
    const bound: Effect = (value, context) => call.runEffect(effect[name], value, context)
    return Object.assign(Object.create(part), { _def: { ..._def, effect: { ...effect, [name]: bound } } })
  }

  function guardedParse(this: Internal, input: Internal): unknown {
    const call = input.parent?.common.call
    // `this` is passed on, because it may be a stand-in made by another copy of core that has wrapped this wrapper.
    if (!(call instanceof Zod3Run)) return _parse.call(this, input)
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
