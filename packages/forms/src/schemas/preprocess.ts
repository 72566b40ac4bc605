// A preprocess function gets converted values, such as `true` for a ticked box. A function that was written for what a
// browser sends, such as `(x) => x === 'on'`, would then give the same result whatever the visitor did. So each function
// is called with samples, once for each schema. If it can tell only the texts apart, it gets the text.
import { ignoreRejection, isThenable } from '@pagewright/core'
import type { BooleanDescription } from '../fields/boolean.ts'
import { findKind } from '../fields/create.ts'
import type { Description } from '../fields/description.ts'
import { withFallback } from './describer.ts'

type Preprocess = (input: unknown, context: object) => unknown
/** Gives the function's result for a sample as comparable text, or `undefined` if it throws or has to be awaited. */
type Probe = (sample: unknown) => string | undefined

const YES = ['on', 'true', '1', 'yes']
const NO = ['false', 'off', '0', 'no', '']

export function withPreprocessing(inner: Description, preprocess: Preprocess): Description {
  // An async function may look things up, and its result could not be awaited here.
  if (preprocess.constructor.name === 'AsyncFunction') return markPreprocessed(adaptUncalled(inner, preprocess))
  // Zod gives the function a context, to which it may add issues.
  const call = (input: unknown) => preprocess(input, { value: input, issues: [], path: [], addIssue() {} })
  const probe = createProbe(call)
  if (inner.kind !== 'group') return markPreprocessed(adaptBlank(adapt(inner, probe, true), call))
  // A blank group is left out, unless the function throws when it gets none.
  return { ...markPreprocessed(adaptMembers(inner, call)), isOptional: probe(undefined) !== undefined }
}

/** Without calling a function, only its source can show that it compares a checkbox with what a browser sends. */
function adaptUncalled(description: Description, preprocess: Preprocess): Description {
  if (description.kind !== 'boolean' || description.words) return description
  const source = String(preprocess)
  // A function with branches may pass on what it does not know, and so needs `false` for an unticked box.
  if (/\?|\b(if|switch)\b/.test(source)) return description
  const yes = YES.find((word) => new RegExp(`['"]${word}['"]`).test(source))
  return yes === undefined ? description : { ...description, words: { yes, no: undefined } }
}

function markPreprocessed(description: Description): Description {
  return { ...withFallback(description), isPreprocessed: true }
}

/** The function of an object may convert its members, as in `(all) => ({ ...all, agree: all.agree === 'on' })`. */
function adaptMembers(group: Description & { kind: 'group' }, call: (input: unknown) => unknown): Description {
  function adaptMember([name, member]: [string, Description]): [string, Description] {
    const probe = createProbe((sample) => {
      const result = call(sample === undefined ? {} : { [name]: sample })
      return isThenable(result) ? result : (result as Record<string, unknown>)[name]
    })
    const blanks = Object.fromEntries(Object.keys(group.getMembers()).map((key) => [key, '']))
    const callWithBlanks = (sample: unknown) => {
      const result = call({ ...blanks, [name]: sample })
      return isThenable(result) ? result : (result as Record<string, unknown>)[name]
    }
    return [name, adaptBlank(adapt(member, probe, false), callWithBlanks)]
  }
  // The members are kept, so that a schema that contains itself has the same members at every depth.
  let members: Record<string, Description> | undefined
  function getMembers(): Record<string, Description> {
    members ??= Object.fromEntries(Object.entries(group.getMembers()).map(adaptMember))
    return members
  }
  return { ...group, getMembers }
}

function createProbe(call: (input: unknown) => unknown): Probe {
  return (sample) => {
    try {
      const result = call(sample)
      ignoreRejection(result)
      return isThenable(result) ? undefined : String(result)
    } catch {
      return undefined
    }
  }
}

/** `isAlone` says that the function sees no other field, so that its result can depend only on this one. */
function adapt(description: Description, probe: Probe, isAlone: boolean): Description {
  if (description.kind === 'boolean') return description.words ? description : adaptBoolean(description, probe, isAlone)
  const { texts, values } = findKind(description).samples ?? {}
  const tellsApart = (samples: readonly unknown[] = []) => new Set(samples.map(probe)).size > 1
  return !tellsApart(values) && tellsApart(texts) ? { ...description, takesText: true } : description
}

/**
 * A blank is converted to `undefined` or `null`. A function gets `''` instead if it cannot use those, or has a case for
 * `''`. `Number` has none, although it makes 0 of it, and so a blank stays missing there.
 */
function adaptBlank(description: Description, call: (input: unknown) => unknown): Description {
  if (description.kind === 'boolean' || description.kind === 'group') return description
  const probe = createProbe(call)
  const isNothing = createProbe((sample) => {
    const result = call(sample)
    return isThenable(result) ? result : result === undefined || result === null
  })
  const forEmpty = probe('')
  if (forEmpty === undefined) return description
  const blank = description.isNullable ? null : undefined
  const givesNothing = isNothing('') === 'true'
  const hasCase = givesNothing ? isNothing(blank) !== 'true' : forEmpty !== '' && forEmpty !== probe(' ')
  // `String(x)` would make text of it.
  const isSpelledOut = isNothing(blank) === 'false' && probe(blank)?.toLowerCase() === String(blank)
  if (probe(blank) === undefined || isSpelledOut) return { ...description, takesBlank: 'always' }
  if (!hasCase) return description
  return { ...description, takesBlank: probe(undefined) === undefined ? 'always' : 'ifSent' }
}

function adaptBoolean(description: BooleanDescription, probe: Probe, isAlone: boolean): Description {
  const constant = probe(true)
  if (constant !== probe(false)) return description
  const unticked = probe(undefined) ?? 'false'
  const yes = YES.find((word) => (probe(word) ?? unticked) !== unticked)
  // A function that knows none of these words may wait for a `value` that the template gives its checkbox.
  if (yes === undefined && !(isAlone && constant === 'false')) return description
  return { ...description, words: { yes: yes ?? 'on', no: NO.find((word) => probe(word) === unticked) } }
}
