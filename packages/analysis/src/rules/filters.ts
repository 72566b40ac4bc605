// Checks the names in `filters.field()` and its kin against the `query` schemas of pages.
import type { Problem } from '../problem.ts'
import { suggestNames } from '../read/field-names.ts'
import { type FormNames, findFormCall } from '../read/forms.ts'
import { isBuiltIn, type Project } from '../read/project.ts'
import { listAlternatives, listProperties, readStringLiteral } from '../read/syntax.ts'
import { createWarning, listDefaultLayouts, type Template } from '../read/templates.ts'
import { describeMissingField, FIELD_METHODS } from './fields.ts'

const NAMES: FormNames = new Map([['filters', { action: '', isCopy: false }]])

/** A partial or a layout may serve several pages, so a name is wrong there only if none of them has it. */
export function checkFilters(template: Template, project: Project): Problem[] {
  if (!template.analysis.names.has('filters') || !isBuiltIn('filters', template, project)) return []
  const users = listUsers(template, project)
  if (users.some((each) => hasOwnFilters(each, project))) return []
  const queries = users.flatMap(({ page }) => page?.listQuery?.() ?? [])
  return template.analysis.nodes.flatMap((node) => {
    const call = findFormCall(node, template, NAMES)
    if (!call || !FIELD_METHODS.includes(call.method)) return []
    return listAlternatives(call.call.arguments[0]).flatMap((first) => {
      const name = readStringLiteral(first)
      if (!name) return []
      const known = queries.map((query) => suggestNames(query, name))
      if (known.length === 0 || !known.every((names) => names !== undefined)) return []
      return createWarning(template, first.start, describeMissingField(name, [...new Set(known.flat())]))
    })
  })
}

/** A template, and all that render it. */
function listUsers(template: Template, { templates }: Project): Template[] {
  const users = new Set([template])
  for (const { file } of users)
    for (const each of templates.values())
      if (each.links.some((link) => link.file === file) || listDefaultLayouts(each).includes(file)) users.add(each)
  return [...users]
}

/** Whether the template passes something else as `filters`, or its code may give it data of that name. */
function hasOwnFilters({ analysis, links, page }: Template, { code, templates }: Project): boolean {
  const passed = links.flatMap(({ call }) => listProperties(call.arguments[1]))
  if (passed.some(({ name, value }) => name === 'filters' && !analysis.isFree(value, name))) return true
  const files = page
    ? [page.code, ...page.guards, ...page.layouts.map((file) => templates.get(file)?.layout?.code)]
    : []
  const nodes = code.flatMap((each) => (files.includes(each.file) ? each.nodes : []))
  return nodes.flatMap(listProperties).some(({ name }) => name === 'filters')
}
