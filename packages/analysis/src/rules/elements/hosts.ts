// A host may put templates together in ways that they do not show. What its templates leave open is then no mistake.
import { basename, dirname } from 'node:path'
import type { Template } from '../../read/templates.ts'
import type { Step } from './flow.ts'

const HALF = /(^|[^a-z]|(?=[A-Z]))([hH]ead|[fF]oot|[tT]op|[bB]ottom|[sS]tart|[bB]egin|[eE]nd|[oO]pen|[cC]lose)(?![a-z])/
const PART = /^_|partial|include|common|shared|component|fragment/i

/** Returns a test for whether the other half of an element may be in a template that cannot be followed. */
export function createHostTest(templates: ReadonlyMap<string, Template>): (root: Template) => boolean {
  const someAreUnknown = [...templates.values()].some(({ hasUnknownParts }) => hasUnknownParts)
  function hasUnknownParts(template: Template | undefined, seen = new Set<Template>()): boolean {
    if (template === undefined || template.hasUnknownParts) return true
    if (seen.has(template)) return false
    seen.add(template)
    const parts = template.links.filter(({ helper, file }) => helper !== 'layout' && !/\.(css|js|svg)$/.test(file))
    return parts.some(({ file }) => hasUnknownParts(templates.get(file), seen))
  }

  return (root) => {
    if (!root.host) return false
    const has = (isEnd: boolean) => root.html?.tags.some((tag) => /^(html|body)$/.test(tag.name) && tag.isEnd === isEnd)
    const isWhole = has(false) && has(true)
    const isPart = PART.test(basename(root.file)) || PART.test(basename(dirname(root.file)))
    return hasUnknownParts(root) || (!isWhole && (HALF.test(basename(root.file)) || (isPart && someAreUnknown)))
  }
}

/** Drops an element that a host's layout opens and its pages close, or the other way round. */
export function dropLayoutPairs<Found extends { root: Template; step: Step }>(found: readonly Found[]): Found[] {
  const isLayout = ({ analysis }: Template) => analysis.names.has('body')
  const completes = (one: Found, other: Found) =>
    one.root.views === other.root.views &&
    one.step.tag.name === other.step.tag.name &&
    one.step.tag.isEnd !== other.step.tag.isEnd &&
    isLayout(one.root) !== isLayout(other.root)
  return found.filter((one) => !one.root.host || !found.some((other) => completes(one, other)))
}
