// Matches start and end tags along every way through a template's branches. Which conditions go together is not known, so
// each branch is judged by the best way that leads through it: `if (a) { <b> } … if (a) { </b> }` is fine.
import type { Branch } from '../../read/branches.ts'
import { END_IS_OPTIONAL, isEndedBy, NEVER_SELF_CLOSING, RAW_TEXT, START_IS_OPTIONAL, VOID } from './element-kinds.ts'
import type { Flow, Fork, Step } from './flow.ts'

/** A start tag that is never closed, or an end tag that closes nothing. */
interface Mistakes {
  readonly steps: readonly Step[]
  readonly cost: number
}

/** All the ways that leave the same elements open. */
interface State {
  readonly open: readonly Step[]
  readonly best: Mistakes
  readonly byBranch: ReadonlyMap<Branch, Mistakes>
}

const MAX_STATES = 64
/** Of two explanations with as many mistakes, the one that agrees with the indentation wins. */
const LIKELY = 0.9

/** Returns the tags that have no partner. A template with too many ways to follow gets none. */
export function findUnmatched(flow: Flow): Step[] {
  const matcher = new Matcher()
  const states = matcher.follow(flow, [{ open: [], best: { steps: [], cost: 0 }, byBranch: new Map() }])
  const [end] = matcher.merge(states.map((state) => closeFrom(state, 0)))
  if (end === undefined || matcher.hasGivenUp) return []
  return [...new Set([end.best, ...end.byBranch.values()].flatMap(({ steps }) => steps))]
}

class Matcher {
  hasGivenUp = false
  readonly #ids = new Map<Step, number>()

  follow(flow: Flow, start: State[]): State[] {
    let states = start
    for (const item of flow) {
      if (this.hasGivenUp) break
      states = this.merge(
        'choice' in item ? this.#fork(item, states) : states.flatMap((state) => takeStep(state, item)),
      )
    }
    return states
  }

  merge(states: State[]): State[] {
    if (states.length === 1) return states
    const byKey = new Map<string, State>()
    for (const state of states) {
      const key = state.open.map((step) => this.#identify(step)).join()
      const other = byKey.get(key)
      byKey.set(key, other ? combine(other, state) : state)
    }
    const sorted = [...byKey.values()].sort((a, b) => a.best.cost - b.best.cost)
    this.hasGivenUp ||= sorted[MAX_STATES]?.best.cost === sorted[0]?.best.cost
    return sorted.slice(0, MAX_STATES)
  }

  #fork({ choice, flows }: Fork, states: State[]): State[] {
    const take = (branch: Branch, from: State[]) =>
      this.follow(flows.get(branch) ?? [], branch.isExpected ? from.map((state) => enter(state, branch)) : from)
    const once = choice.branches.flatMap((branch) => take(branch, states))
    // A second round shows what a loop does with the elements that its first has left open.
    return choice.kind === 'condition' ? once : [...states, ...once, ...take(choice.branches[0] as Branch, once)]
  }

  #identify(step: Step): string | number {
    if (END_IS_OPTIONAL.has(step.tag.name)) return step.tag.name
    if (!this.#ids.has(step)) this.#ids.set(step, this.#ids.size)
    return this.#ids.get(step) as number
  }
}

function takeStep(state: State, step: Step): State[] {
  const { name, isEnd, isSelfClosing } = step.tag
  if (isEnd) return close(state, step)
  let { length } = state.open
  while (length > 0 && isEndedBy(state.open[length - 1]?.tag.name ?? '', name)) length--
  const isEmpty = VOID.has(name) || (isSelfClosing && !NEVER_SELF_CLOSING.has(name))
  // Browsers start a row for a cell that has none.
  const lacksRow = /^t[dh]$/.test(name) && /^t(able|head|body|foot)$/.test(state.open[length - 1]?.tag.name ?? '')
  const row = lacksRow ? [{ ...step, tag: { ...step.tag, name: 'tr' } }] : []
  return [{ ...state, open: [...state.open.slice(0, length), ...row, ...(isEmpty ? [] : [step])] }]
}

/** Where an end tag does not simply close the last element, this returns a state for each explanation. */
function close(state: State, end: Step): State[] {
  const { open } = state
  const isNamed = ({ tag }: Step) => tag.name === end.tag.name
  const index = open.findLastIndex(isNamed)
  const start = open[index]
  if (start === undefined) return [START_IS_OPTIONAL.has(end.tag.name) ? state : blame(state, [end])]

  const closed = closeFrom(state, index + 1, index)
  if (RAW_TEXT.has(end.tag.name) && !start.tag.isSelfClosing) return [closed]
  const shift = end.startsLine && start.template === end.template ? end.indent - start.indent : 0
  const states = [closed]
  if (shift > 0 || closed.best !== state.best) states.push(blame(state, [end], shift > 0 ? LIKELY : 1))
  const outer =
    shift < 0 ? open.findLastIndex((each, at) => at < index && isNamed(each) && each.indent === end.indent) : -1
  if (outer !== -1) states.push(closeFrom(state, outer + 1, outer, LIKELY))
  return states
}

/** Blames the elements from `first` on for not being closed, and keeps the first `kept`. */
function closeFrom(state: State, first: number, kept = first, cost = 1): State {
  const unclosed = state.open.slice(first).filter(({ tag }) => !END_IS_OPTIONAL.has(tag.name))
  return { ...blame(state, unclosed, cost), open: state.open.slice(0, kept) }
}

function blame(state: State, steps: readonly Step[], cost = 1): State {
  if (steps.length === 0) return state
  const add = (mistakes: Mistakes) => ({
    steps: [...mistakes.steps, ...steps],
    cost: mistakes.cost + cost * steps.length,
  })
  const byBranch = new Map([...state.byBranch].map(([branch, mistakes]) => [branch, add(mistakes)]))
  return { open: state.open, best: add(state.best), byBranch }
}

function enter(state: State, branch: Branch): State {
  return { ...state, byBranch: new Map(state.byBranch).set(branch, state.best) }
}

function combine(first: State, second: State): State {
  const pick = (a: Mistakes | undefined, b: Mistakes) => (a && a.cost <= b.cost ? a : b)
  const byBranch = new Map(first.byBranch)
  for (const [branch, mistakes] of second.byBranch) byBranch.set(branch, pick(byBranch.get(branch), mistakes))
  return { open: first.open, best: pick(first.best, second.best), byBranch }
}
