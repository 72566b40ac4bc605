import { describeValue } from '../errors.ts'

/** Throws an error about an option whose type is right but whose value cannot be used. */
export type RejectOption = (option: string, problem: string) => never

/** Throws if a lower bound is above the upper bound. */
export function checkOrder(
  rejectOption: RejectOption,
  min: number | undefined,
  max: number | undefined,
  names = ['min', 'max'],
): void {
  if (min !== undefined && max !== undefined && min > max)
    rejectOption(names[0] as string, `must not be above "${names[1]}"`)
}

/** Throws unless at least one of the options is set. */
export function checkAnyGiven(rejectOption: RejectOption, options: Record<string, unknown>): void {
  const [first, ...others] = Object.keys(options)
  if (Object.values(options).every((value) => value === undefined)) {
    rejectOption(first as string, `is required, unless there is ${others.map(describeValue).join(' or ')}`)
  }
}
