// Turns what TypeScript says of the generated module into what it means for the templates.

import { formatPath } from '@pagewright/core/tools'
import type { AnyNode } from 'acorn'
import type { Problem } from '../problem.ts'
import { createWarning } from '../read/templates.ts'
import { describeMisfits } from './field-values.ts'
import type { Module, Origin } from './generate.ts'

export interface ModuleDiagnostic {
  readonly position: number
  readonly code: number
  readonly message: string
}

/**
 * What a printed value may be. One that is none of these is harmless anywhere. `list` is a list of markup, and `joined` the
 * result of its `join()`.
 */
export type Kind = 'text' | 'unknown' | 'object' | 'list' | 'joined'

export interface TypeResults {
  readonly problems: Problem[]
  /** Absent without TypeScript. */
  readonly kinds?: ReadonlyMap<AnyNode, readonly Kind[]>
}

/** These errors ask for a type annotation. A template cannot have one, and a code-behind does not need one. */
export const isImplicitAny = (code: number) => (code >= 7005 && code <= 7057) || code === 2683
/** Errors for rules of TypeScript and of strict mode, which do not apply to a template's sloppy-mode JavaScript. */
const NOT_FOR_TEMPLATES = new Set([1016, 1100, 1101, 1102, 1212, 1214, 1215, 1308, 2403, 2410, 2454, 2703])
/** A variable that is used before its declaration, and a constant that is assigned to. */
const FAILS_AT_RUN_TIME = new Set([2448, 2588])
const MISSPELT_BUILT_IN = /^Property '\w+' does not exist on type '(Math|JSON|Date|\w+Constructor)'\. Did you mean/

/** An error in the module's prelude is reported at `entry`. */
export function readDiagnostics(diagnostics: readonly ModuleDiagnostic[], module: Module, entry: string): TypeResults {
  const problems: Problem[] = []
  const kinds = new Map<AnyNode, Kind[]>()
  for (const { position, code, message } of diagnostics) {
    const { origin, offset = 0 } = module.findOrigin(position) ?? {}
    if (isImplicitAny(code) || NOT_FOR_TEMPLATES.has(code) || origin?.isReference) continue
    if (origin?.template.host && !origin.probe && !holdsForHost(code, message, origin)) continue
    if (origin?.probe) kinds.set(origin.probe, (message.match(/(?<=pagewright:)\w+/g) ?? []) as Kind[])
    else if (origin?.values)
      for (const each of describeMisfits(origin.values, message))
        problems.push(createWarning(origin.template, each.node.start, each.message))
    else if (origin === undefined) problems.push({ file: entry, text: '', offset: 0, message })
    else
      problems.push({
        file: origin.template.file,
        text: origin.template.text,
        offset,
        message: reword(message, origin),
      })
  }
  return { problems, kinds }
}

/** A host's template is plain JavaScript, so without `@data` only those errors count that would also happen in a render. */
function holdsForHost(code: number, message: string, { template, receiver }: Origin): boolean {
  // The project's packages need not be installed.
  if (template.declared || receiver) return !/^Cannot find module '(?![/.]|\w:)/.test(message)
  return FAILS_AT_RUN_TIME.has(code) || MISSPELT_BUILT_IN.test(message)
}

function reword(message: string, { name, receiver }: Origin): string {
  if (name !== undefined) {
    const guess = /Did you mean '(.*)'\?/.exec(message)?.[1]
    return `${name} is not defined. ${guess ? `Did you mean ${guess}?` : `If it is there only sometimes, write "${name} ?? fallback".`}`
  }
  if (message.includes('a value, not a function')) return 'This prints a function. Call it, or pass data of this name.'
  return receiver ? describeMisfit(receiver.file, message) : message.split(/\r?\n */).join('\n  ')
}

export function describeMisfit(template: string, message: string): string {
  return `The data for ${formatPath(template)} does not fit. ${message.split(/\r?\n */).at(-1)}`
}
