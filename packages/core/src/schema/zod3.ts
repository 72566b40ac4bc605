// Runs Zod 3 schemas. call.ts says why.
//
// Each part of a schema has a `_parse(input)` method, and `input.parent.common` is shared by the whole run. We put a
// `Zod3Run` there, and wrap `_parse` on every part.
//
// Zod 3 must be told in advance whether a run is asynchronous. So a schema runs synchronously until one of its effects
// (refinements and transforms) returns a promise. That run is then started again, and all later ones are asynchronous.
import { isDeepStrictEqual } from 'node:util'
import { ignoreRejection } from '../promises/running.ts'
import { MAX_ISSUES } from './limits.ts'
import { listParts, listValues, tryToWrap } from './parts.ts'
import { type Internal, type Runner, SchemaRun } from './run.ts'
import { oncePerClass } from './self-check.ts'

type Effect = (value: unknown, context: Internal) => unknown

/** The call that ended a synchronous run by returning a promise. The second run reuses it, so the app is called once. */
interface PendingEffect {
  readonly effect: Effect
  readonly value: unknown
  readonly result: Promise<unknown>
  /** Sends the issues that the effect has added, and those that it adds later, to the context of the second run. */
  redirectIssues(context: Internal): void
}

const LIST_TYPES = /^Zod(?:Array|Record|Tuple|Set|Map)$/

const wrappedParts = new WeakSet<object>()

class Zod3Run extends SchemaRun {
  readonly isAsync: boolean
  pending: PendingEffect | undefined

  constructor(isAsync: boolean, pending: PendingEffect | undefined) {
    super()
    this.isAsync = isAsync
    this.pending = pending
  }

  callEffect(effect: Effect, value: unknown, context: Internal): unknown {
    const { pending } = this
    if (pending?.effect === effect && isDeepStrictEqual(pending.value, value)) {
      this.pending = undefined
      pending.redirectIssues(context)
      return pending.result
    }
    return this.isAsync ? effect(value, context) : this.#trySynchronously(effect, value, context)
  }

  /** If the effect returns a promise, this saves the call in `pending` and throws to end the run. */
  #trySynchronously(effect: Effect, value: unknown, context: Internal): unknown {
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
    const redirectIssues = (next: Internal) => {
      addIssue = next.addIssue
      for (const issue of added) addIssue(issue)
    }
    this.pending = { effect, value, result, redirectIssues }
    throw new Error('A synchronous run met a promise.')
  }
}

/**
 * Whether our runner gives what Zod's own `validate` gives, and can wait. The samples are built with the schema's public
 * methods. Their entries are `undefined`, which `optional()` accepts without calling any of the app's rules.
 */
const hasKnownInternals = oncePerClass((schema) => {
  const listWith = (refinement: Effect) => schema.optional().superRefine(refinement).transform(String).array()
  function runSample(sample: Internal): unknown {
    wrapSchema(sample)
    const result = createRunner(sample)([undefined])
    ignoreRejection(result)
    return result
  }
  const accept: Effect = () => {}
  const refuse: Effect = (_, context) => context.addIssue({ code: 'custom', message: 'refused' })
  const agrees = (refinement: Effect) =>
    isDeepStrictEqual(runSample(listWith(refinement)), listWith(refinement)['~standard'].validate([undefined]))
  return agrees(accept) && agrees(refuse) && runSample(listWith(async () => {})) instanceof Promise
})

/**
 * Returns `null` for a schema that has no effects and no lists, whose own `validate` is safe, and for one with unknown
 * internals.
 */
export function prepareZod3(schema: Internal): Runner | null {
  return isPart(schema) && wrapSchema(schema) && hasKnownInternals(schema) ? createRunner(schema) : null
}

function isPart(value: Internal): boolean {
  return Boolean(value?._def) && typeof value._parse === 'function'
}

function createRunner(schema: Internal): Runner {
  let isAsync = false

  function validate(data: unknown, pending?: PendingEffect): unknown {
    const run = new Zod3Run(isAsync, pending)
    // This is the context that Zod's own safeParse() builds, with `run` added.
    const common = { issues: [], async: isAsync, run }
    const parent = { common, path: [], schemaErrorMap: schema._def.errorMap, parent: null, data }
    try {
      return run.start(
        () => schema._parse({ data, path: [], parent }),
        ({ status, value }) => (status === 'valid' ? { value } : { issues: common.issues }),
      )
    } catch (error) {
      if (run.isAsync || !run.pending) throw error
      isAsync = true
      return validate(data, run.pending)
    }
  }
  return validate
}

/** Wraps every part of a schema that may be asynchronous or has lists, and returns whether it has done so. */
function wrapSchema(schema: Internal): boolean {
  const listInner = ({ _def }: Internal) => [
    ...listValues(_def),
    ...Object.values(typeof _def.shape === 'function' ? _def.shape() : {}),
  ]
  const needsWrapping = ({ _def }: Internal) => _def.effect || _def.getter || LIST_TYPES.test(_def.typeName)
  const { parts, isComplete } = listParts(schema, isPart, listInner)
  if (isComplete && !parts.some(needsWrapping)) return false
  return tryToWrap(parts, wrapPart)
}

function wrapPart(part: Internal): void {
  if (wrappedParts.has(part)) return
  const { _parse, _def } = part
  const target = typeof _def.getter === 'function' ? createLazyStandIn(part) : part

  function wrappedParse(this: Internal, input: Internal, ...more: unknown[]): unknown {
    const run = input?.parent?.common?.run
    // `this` is passed on, because it may be a stand-in made by another copy of core that has wrapped this wrapper.
    if (!(run instanceof Zod3Run)) return _parse.call(this, input, ...more)
    // Each branch of a union has its own list of issues, so a branch that is not taken does not count.
    if (input.parent.common.issues.length >= MAX_ISSUES) return { status: 'aborted' }
    // An asynchronous run creates several promises for each entry, even for an entry that needs none.
    if (run.isAsync && _def.typeName === 'ZodArray' && Array.isArray(input.data)) {
      const isWithinOwnMaximum = input.data.length <= _def.maxLength?.value
      if (!isWithinOwnMaximum) run.countAsyncEntries(input.data.length)
    }
    return run.catchRejection(_parse.call(_def.effect ? createEffectStandIn(part, run) : target, input, ...more))
  }
  Object.defineProperty(part, '_parse', { value: wrappedParse, configurable: true, writable: true })
  wrappedParts.add(part)
}

/** A stand-in inherits from a part and overrides some of its definition, so the app's schema itself stays unchanged. */
function createStandIn(part: Internal, overrides: object): unknown {
  return Object.assign(Object.create(part), { _def: { ...part._def, ...overrides } })
}

/** Calls the app's refinement or transform through `run`. */
function createEffectStandIn(part: Internal, run: Zod3Run): unknown {
  const { effect } = part._def
  const method = effect.type === 'refinement' ? 'refinement' : 'transform'
  const callThroughRun: Effect = (value, context) => run.callEffect(effect[method], value, context)
  return createStandIn(part, { effect: { ...effect, [method]: callThroughRun } })
}

/** `z.lazy()` may create a new inner schema at each call, so each one is wrapped when it appears. */
function createLazyStandIn(part: Internal): unknown {
  const { getter } = part._def
  function getWrapped(): unknown {
    const inner = getter()
    if (!wrappedParts.has(inner)) wrapSchema(inner)
    return inner
  }
  return createStandIn(part, { getter: getWrapped })
}
