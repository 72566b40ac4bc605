// The checks that do not need TypeScript.

import { readFileSync } from 'node:fs'
import { basename } from 'node:path'
import type { PagesInspection } from '@pagewright/core'
import type { AnyNode } from 'acorn'
import { listFiles } from '../files/sources.ts'
import { readStringLiteral } from './analysis.ts'
import type { Problem } from './problem.ts'
import { createProblem, type Template } from './templates.ts'

const FIELD_METHODS = ['attrs', 'value', 'values', 'error', 'message', 'textarea', 'select', 'rows', 'field', 'addRow']

export function checkBlocks(template: Template): Problem[] {
  const { analysis } = template
  const problems: Problem[] = []
  const open: { helper: string; call: AnyNode }[] = []
  for (const each of analysis.findCalls('start', 'push', 'component', 'fragment', 'stop')) {
    if (each.helper !== 'stop') {
      // `if (a) start('x'); else start('y')` opens one block.
      const before = open.at(-1)?.call
      const isAlternative = before && analysis.nodes.some((node) => isChoiceBetween(node, before, each.call))
      if (!isAlternative) open.push(each)
    } else if (open.pop() === undefined) {
      problems.push(createProblem(template, each.call.start, 'This stop() has nothing to close.'))
    }
  }
  const unclosed = open.map(({ helper, call }) =>
    createProblem(template, call.start, `This ${helper}() is never closed. Add <% stop() %>.`),
  )
  return [...problems, ...unclosed]
}

function isChoiceBetween(node: AnyNode, first: AnyNode, second: AnyNode): boolean {
  const holds = (branch: AnyNode | null | undefined, call: AnyNode) =>
    !!branch && branch.start <= call.start && call.end <= branch.end
  const isChoice = node.type === 'IfStatement' || node.type === 'ConditionalExpression'
  return isChoice && holds(node.consequent, first) && holds(node.alternate, second)
}

/** Checks the field names in `form.attrs('…')` and similar calls against the action's schema. */
export function checkFields(template: Template): Problem[] {
  const { analysis, page } = template
  return analysis.nodes.flatMap((node) => {
    if (node.type !== 'CallExpression' || node.callee.type !== 'MemberExpression') return []
    const form = node.callee.object
    const isNamed = form.type === 'MemberExpression' && analysis.isFree(form.object, 'forms')
    const action = analysis.isFree(form, 'form') ? 'default' : isNamed ? readPropertyName(form) : undefined
    const [first] = node.arguments
    const name = readStringLiteral(first)
    if (!action || !first || !name || !FIELD_METHODS.includes(readPropertyName(node.callee) ?? '')) return []

    const known = page?.suggestFields(action, name)
    const advice = known?.length ? ` The fields there are: ${known.join(', ')}.` : ''
    return known ? createProblem(template, first.start, `The form has no field "${name}".${advice}`) : []
  })
}

function readPropertyName(member: AnyNode & { type: 'MemberExpression' }): string | undefined {
  return !member.computed && member.property.type === 'Identifier'
    ? member.property.name
    : readStringLiteral(member.property)
}

/** Finds files in the pages folders that look like a code-behind, but that no route uses. */
export function checkUnreachableCode(sites: readonly PagesInspection[]): Problem[] {
  const reached = new Set(sites.flatMap((site) => [...site.pages, ...site.layouts].map(({ code }) => code)))
  return sites.flatMap(({ dirs, extensions, pages, layouts }) => {
    const withoutCode = new Set([...pages, ...layouts].filter(({ code }) => !code).map(({ template }) => template))
    return dirs.flatMap(listFiles).flatMap((file) => {
      const [, stem, script] = /^(.*)\.(ts|js|mjs)$/.exec(file) ?? []
      if (stem === undefined || reached.has(file) || /\.(test|spec)\./.test(basename(file))) return []
      const text = readFileSync(file, 'utf8')
      const at = (message: string) => ({ file, text, offset: Math.max(text.indexOf('export default'), 0), message })

      if (extensions.some((each) => stem.endsWith(`.${each}`))) {
        return at(
          'No route reaches this code-behind: its name or folder starts with "_", or another page takes its URL.',
        )
      }
      const extension = extensions.find((each) => withoutCode.has(`${stem}.${each}`))
      if (extension === undefined || !text.includes('export default')) return []
      return at(
        `No route reaches this file. To make it a code-behind, call it ${basename(stem)}.${extension}.${script}.`,
      )
    })
  })
}
