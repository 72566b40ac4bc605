import { basename } from 'node:path'
import { formatPath } from '@pagewright/core/tools'
import { listLinesTo, type Problem } from '../../problem.ts'
import { createWarning, type Link, type Template } from '../../read/templates.ts'
import { END_IS_OPTIONAL, VOID } from './element-kinds.ts'
import { createFlow, type Flow, type Step } from './flow.ts'
import { createHostTest, dropLayoutPairs } from './hosts.ts'
import { findUnmatched } from './matcher.ts'
import { findOverlaps, findOwnStart } from './overlaps.ts'

/** An editor asks again after each key, when all templates but one are the same. */
const unmatchedAlone = new WeakMap<Template, Step[]>()

/**
 * Finds elements that are never closed, and end tags that close nothing. A partial whose tags do not match, such as a
 * header that opens `<main>`, is read as part of each template that includes it.
 */
export function checkElements(templates: ReadonlyMap<string, Template>): Problem[] {
  /** For each such partial, the outermost templates that include it. */
  const includers = new Map<Template, Set<Template>>()

  function isOpenEnded(template: Template, above: readonly Template[] = []): boolean {
    if (above.includes(template)) return false
    return (
      findAlone(template).length > 0 || listPartials(template).some((each) => isOpenEnded(each, [...above, template]))
    )
  }

  function listPartials({ links }: Template): Template[] {
    return links.flatMap((link) => findPartial(link) ?? [])
  }

  function findPartial({ helper, file }: Link): Template | undefined {
    return helper === 'include' || helper === 'partial' ? templates.get(file) : undefined
  }

  function expand(template: Template, above: readonly Template[], via?: Link): Flow {
    const path = [...above, template]
    return createFlow(template, via, (link) => {
      const partial = findPartial(link)
      if (partial === undefined || path.includes(partial) || !isOpenEnded(partial)) return []
      includers.set(partial, (includers.get(partial) ?? new Set()).add(path[0] as Template))
      return expand(partial, path, via ?? link)
    })
  }

  const included = new Set(
    [...templates.values()].flatMap((each) => listPartials(each).filter((partial) => partial !== each)),
  )
  const isUnsure = createHostTest(templates)
  const all = [...templates.values()]
    .filter((root) => !included.has(root) && !isHalf(root) && isOpenEnded(root) && !isUnsure(root))
    .flatMap((root) => {
      const unmatched = dropMisplaced(findUnmatched(expand(root, [])))
      const overlaps = findOverlaps(unmatched)
      const ends = new Set(overlaps.values())
      return unmatched.flatMap((step) => (ends.has(step) ? [] : { root, step, end: overlaps.get(step) }))
    })
  const found = dropLayoutPairs(all.filter(({ step }) => !isEndedEarly(step) && !endsEarlierRound(step)))

  return found.flatMap(({ root, step, end }) => {
    const { tag, template, via } = step
    const { file, text } = template
    if (end)
      return {
        file,
        text,
        offset: findOwnStart(step, end).offset,
        message: describeOverlap(step, end),
        isWarning: true,
      }
    const roots = new Set(found.filter((other) => other.step.tag === tag).map((other) => other.root))
    // If the partial is whole in another template, the mistake is in this one.
    if (via && roots.size < (includers.get(template)?.size ?? 0))
      return createWarning(
        root,
        via.call.start,
        describe(step, `The ${formatTag(step)} of ${formatPath(template.file)}`),
      )
    return { file, text, offset: tag.offset, message: describe(step, `This ${formatTag(step)}`), isWarning: true }
  })
}

/** A header or a footer may be unused, or included by a computed name. Its other half is then not known. */
function isHalf({ file, page }: Template): boolean {
  return page === undefined && /header|footer/i.test(basename(file))
}

/** A misplaced tag, such as a `</form>` inside a cell, may seem to end an element that has both of its tags. */
function isEndedEarly({ tag, template }: Step): boolean {
  const count = (isEnd: boolean) =>
    template.html?.tags.filter((each) => each.name === tag.name && each.isEnd === isEnd).length
  return tag.isEnd && tag.name !== 'p' && END_IS_OPTIONAL.has(tag.name) && count(true) === count(false)
}

/** A loop that groups its items closes the last round's element under a condition, and then opens the next. */
function endsEarlierRound({ tag, template: { html, branches } }: Step): boolean {
  const around = branches.find(tag.position)
  const loop = around.findLast(({ choice }) => choice.kind !== 'condition')
  if (!tag.isEnd || loop === undefined || loop === around.at(-1)) return false
  const next = html?.tags.find((each) => each.name === tag.name && each.offset > tag.offset)
  const first = html?.tags.find((each) => each.name === tag.name && branches.find(each.position).includes(loop))
  return first === tag && next !== undefined && !next.isEnd && branches.find(next.position).includes(loop)
}

function findAlone(template: Template): Step[] {
  const steps = unmatchedAlone.get(template) ?? findUnmatched(createFlow(template, undefined, () => []))
  unmatchedAlone.set(template, steps)
  return steps
}

/** A tag that has its partner in its own partial is not to blame, if another tag of its name explains the mistake. */
function dropMisplaced(steps: readonly Step[]): Step[] {
  const isWhole = ({ tag, template, via }: Step) => via && !findAlone(template).some((each) => each.tag === tag)
  return steps.filter(
    (step) => !isWhole(step) || !steps.some((other) => other.tag.name === step.tag.name && !isWhole(other)),
  )
}

function formatTag({ tag }: Step): string {
  return `<${tag.isEnd ? '/' : ''}${tag.name}>`
}

function describeOverlap(start: Step, end: Step): string {
  const line = listLinesTo(end.template.text, end.tag.offset).length
  if (start.tag.name !== end.tag.name)
    return `This ${formatTag(start)} ends with the ${formatTag(end)} on line ${line}.`
  return `This ${formatTag(start)} and its ${formatTag(end)} on line ${line} are not in the same element.`
}

function describe({ tag }: Step, subject: string): string {
  if (!tag.isEnd) return `${subject} is never closed.${tag.isSelfClosing ? ' In HTML, "/>" does not close it.' : ''}`
  if (VOID.has(tag.name)) return `${subject} closes nothing, because that element has no end tag.`
  return `${subject} closes nothing.${tag.name === 'p' ? ' A block such as <div> or <ul> ends a paragraph.' : ''}`
}
