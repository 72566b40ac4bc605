import type { AppDescription } from '@pagewright/core/tools'
import type { Code } from './code.ts'
import { findAssignedLocals } from './shared-names.ts'
import type { Template } from './templates.ts'

/** All that the checks read. */
export interface Project {
  readonly app: AppDescription
  readonly entry: string
  readonly templates: ReadonlyMap<string, Template>
  readonly code: readonly Code[]
  /** Names that templates have at run time, but whose types are not known. */
  readonly untypedNames: ReadonlySet<string>
  /** What templates assign to `this` or to a name that they do not declare. As in ejs, the two are one object. */
  readonly globalNames: ReadonlySet<string>
}

export function createProject(parts: Omit<Project, 'untypedNames' | 'globalNames'>): Project {
  const untypedNames = findAssignedLocals(parts.code)
  for (const name of parts.app.sessions.flatMap(({ locals }) => locals)) untypedNames.add(name)
  for (const name of parts.app.locals ?? []) untypedNames.add(name)
  // A name that one template assigns without declaring it is visible to the other templates of the same render.
  const globalNames = new Set<string>()
  for (const { analysis, host } of parts.templates.values()) {
    if (host) continue
    for (const [name, { isAssigned, isOptional }] of analysis.names) {
      if (isAssigned) globalNames.add(name)
      if (isAssigned && !isOptional) untypedNames.add(name)
    }
    for (const name of analysis.namesAssignedToThis) {
      globalNames.add(name)
      untypedNames.add(name)
    }
  }
  return { ...parts, untypedNames, globalNames }
}

/** Whether a name in a template means the built-in helper, and not something that the app gives it. */
export function isBuiltIn(name: string, { views, absentHelpers, host }: Template, { untypedNames }: Project): boolean {
  const isOwn = untypedNames.has(name) || views.customHelpers.includes(name) || name in Object(views.defaultContext)
  return !host && !isOwn && !absentHelpers.includes(name)
}
