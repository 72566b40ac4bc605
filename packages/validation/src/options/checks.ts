import { shown } from '../errors.ts'

/** Refuses an option for a reason that its type alone does not show. */
export type Refuse = (option: string, problem: string) => never

/** For the rules that take a lower and an upper bound. */
export function checkOrder(
  refuse: Refuse,
  min: number | undefined,
  max: number | undefined,
  names = ['min', 'max'],
): void {
  if (min !== undefined && max !== undefined && min > max) refuse(names[0] as string, `must not be above "${names[1]}"`)
}

export function checkAnyGiven(refuse: Refuse, options: Record<string, unknown>): void {
  const [first, ...others] = Object.keys(options)
  if (Object.values(options).every((value) => value === undefined)) {
    refuse(first as string, `is required, unless there is ${others.map(shown).join(' or ')}`)
  }
}
