// Plain words for the issues to which the app gave no message. Start reading here.
//
// Each library has a function that tells its default messages from the app's own, and turns them into a `Problem`.
// write.ts then words the problem for the kind of field. All of this runs only for a post that has failed.
import { getIssuePath, isObject, type SchemaIssue, type StandardSchema, translateIfKey } from '@pagewright/core'
import type { Field } from '../fields/field.ts'
import { ListField, listEntries } from '../fields/list.ts'
import { classifyArkType } from './arktype.ts'
import { findPhrasebook } from './phrasebook.ts'
import { classifyEffect, classifyJoi, classifyVine } from './phrases.ts'
import type { Classify } from './problem.ts'
import { classifyValibot } from './valibot.ts'
import { type Place, writeProblem } from './write.ts'
import { classifyZod } from './zod.ts'

const LIBRARIES: Record<string, Classify> = {
  zod: classifyZod,
  valibot: classifyValibot,
  arktype: classifyArkType,
  effect: classifyEffect,
  joi: classifyJoi,
  vinejs: classifyVine,
}

/** One validation by another library. The paths of its issues lead through `input`. */
export interface Validation {
  readonly schema: StandardSchema
  readonly root: Field
  readonly input: unknown
  readonly request: object | undefined
}

/** The issues themselves stay unchanged, because the app's `translate` gets them as their library made them. */
const validations = new WeakMap<SchemaIssue, Validation>()

export function offerPlainMessages(issues: readonly SchemaIssue[], validation: Validation): void {
  if (!Object.hasOwn(LIBRARIES, validation.schema['~standard'].vendor)) return
  for (const issue of issues) validations.set(issue, validation)
}

/** Our words for an issue, if it was passed to `offerPlainMessages` and has its library's default message. */
export function findPlainMessage(issue: SchemaIssue): string | undefined {
  const validation = validations.get(issue)
  if (validation === undefined || typeof issue.message !== 'string') return undefined
  const { schema, root, input, request } = validation
  const classify = LIBRARIES[schema['~standard'].vendor] as Classify
  let problem = classify(issue, schema)
  if (problem === undefined) return undefined

  const place = findPlace(root, input, getIssuePath(issue))
  // In "a number or nothing", only one branch can be meant.
  if (problem.is === 'union' && problem.branches.length === 1 && place.field?.listChildren().length === 0) {
    const [branch] = problem.branches
    problem = classify(branch, schema)
    if (problem === undefined) return translateIfKey(request, branch.message, branch) ?? branch.message
  }
  return writeProblem(problem, place, findPhrasebook(request))
}

export function findPlace(root: Field, input: unknown, path: readonly (string | number)[]): Place {
  let field: Field | undefined = root
  let sent = input
  for (const step of path) {
    const key = String(step)
    const parent: Field | undefined = field?.resolve(sent)
    // A browser sends a list of one as that one value.
    if (parent instanceof ListField && !isObjectOrList(sent)) sent = listEntries(sent)[Number(key)]?.raw
    else sent = isObjectOrList(sent) && Object.hasOwn(sent, key) ? sent[key] : undefined
    // All branches of a union have a say in the field that tells them apart.
    const shared: Field | undefined = field?.findChild(key)
    field = shared?.description.kind === 'choice' ? shared : (parent?.findChild(key) ?? shared)
  }
  return { field, sent }
}

const isObjectOrList = (value: unknown): value is Record<string, unknown> => isObject(value) && !(value instanceof Blob)
