// Writes the type that a template declares with `@data`, where the module refers to it. `id` is the template's number there.
import { dirname, resolve } from 'node:path'
import type { Template } from '../read/templates.ts'
import { toSpecifier } from './tsc.ts'

type Id = number | undefined

/** A type with a syntax error is `any` to other templates, and has no parameters. */
function listParameters({ declared }: Template): readonly string[] {
  return declared?.hasSyntaxError ? [] : (declared?.parameters?.names ?? [])
}

export function isGeneric(template: Template): boolean {
  return listParameters(template).length > 0
}

/** The `<T extends Row>` of a function that takes the template's data, or nothing. */
export function formatParameters(template: Template): string {
  const parts = isGeneric(template) ? moveImports(template.declared?.parameters?.text ?? '', template) : []
  return parts.map(({ text }) => text).join('')
}

/** The type, inside such a function. */
export function formatDeclared(template: Template, id: Id, names = listParameters(template)): string {
  return isGeneric(template) ? `Declared${id}<${names.join(', ')}>` : `Declared${id}`
}

/** What a call must pass, if the template gets the type `has` anyway. */
export function formatNeeds(template: Template, id: Id, has: string): string {
  const anys = listParameters(template).map(() => 'any')
  return `Gives<${formatDeclared(template, id)}, ${has}, ${formatDeclared(template, id, anys)}>`
}

/** Imports in a type are relative to the template, so they are rewritten to work from the generated module. */
export function moveImports(
  type: string,
  { file, host }: Template,
): { text: string; index: number; isCopy: boolean }[] {
  const parts = type.matchAll(/(?<=import\(\s*)['"](\.[^'"]*)['"]|.+?(?:import\(\s*|$)/gs)
  return Array.from(parts, ({ 0: part, 1: path, index }) => {
    return { text: path ? toSpecifier(resolve(dirname(file), path), host !== undefined) : part, index, isCopy: !path }
  })
}
