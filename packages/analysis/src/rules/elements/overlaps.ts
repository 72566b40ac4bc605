import type { HtmlTag } from '../../read/html.ts'
import type { Step } from './flow.ts'

/** The end tag of any heading closes any other. */
const HEADING = /^h[1-6]$/

/**
 * Pairs each unmatched start tag with a later unmatched end tag of its name, as in `<a><b></a></b>`.
 * The two are one mistake.
 */
export function findOverlaps(unmatched: readonly Step[]): Map<Step, Step> {
  const ends = new Map<Step, Step>()
  const sorted = unmatched.toSorted((a, b) => a.tag.offset - b.tag.offset)
  for (const [index, end] of sorted.entries()) {
    const start = sorted.slice(0, index).findLast((each) => !ends.has(each) && isPair(each, end))
    if (start) ends.set(start, end)
  }
  return ends
}

/** The start tag that `end` is meant for. It may be one inside `start`, which then has taken the end tag of `start`. */
export function findOwnStart(start: Step, end: Step): HtmlTag {
  const open: HtmlTag[] = []
  for (const tag of start.template.html?.tags ?? []) {
    if (tag.name !== end.tag.name || tag.offset <= start.tag.offset || tag.offset >= end.tag.offset) continue
    if (tag.isEnd) open.pop()
    else open.push(tag)
  }
  return open.at(-1) ?? start.tag
}

function isPair(start: Step, end: Step): boolean {
  const findBranch = ({ template, tag }: Step) => template.branches.find(tag.position).at(-1)
  return (
    !start.tag.isEnd &&
    !start.tag.isSelfClosing &&
    end.tag.isEnd &&
    (start.tag.name === end.tag.name || [start, end].every(({ tag }) => HEADING.test(tag.name))) &&
    start.template === end.template &&
    start.via === end.via &&
    findBranch(start) === findBranch(end)
  )
}
