import type { Problem } from '../problem.ts'
import type { Project } from '../read/project.ts'
import { readStringLiteral } from '../read/syntax.ts'
import { TEMPLATE_HELPERS, type Template } from '../read/templates.ts'

/** Checks that a page's `fragment` is in its template, or in one that is rendered with it. */
export function checkFragment({ file, text, page }: Template, project: Project): Problem[] {
  const name = page?.fragment
  if (page === undefined || name === undefined) return []
  const files = new Set([file, ...page.layouts])
  // Iterating a Set also visits the items that are added during the loop.
  for (const each of files) {
    const template = project.templates.get(each)
    if (template === undefined || mayPrint(template, name)) return []
    for (const link of template.links) files.add(link.file)
  }
  const message = `This page's code names the fragment "${name}", which is not here. Wrap it in <% fragment('${name}') %> and <% stop() %>.`
  return [{ file, text, offset: 0, message, isWarning: true }]
}

/** A name that is worked out, of a fragment or of a template, may be the right one. */
function mayPrint({ analysis }: Template, name: string): boolean {
  return analysis.findCalls('fragment', ...TEMPLATE_HELPERS).some(({ helper, call }) => {
    const [argument] = call.arguments
    const given = readStringLiteral(argument)
    return given === undefined ? argument?.type !== 'Literal' : helper === 'fragment' && given === name
  })
}
