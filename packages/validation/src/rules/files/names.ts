import { toArray } from '@pagewright/core'
import { Option } from '../../options/option.ts'

export type Names = string | readonly string[]

/** Reads a list, or one string with commas. */
export function parseNames(given: Names): string[] {
  return (typeof given === 'string' ? given.split(',') : given).map((name) => name.trim()).filter(Boolean)
}

export function namesOption(what: string, isName: (name: string) => boolean = () => true): Option<Names> {
  return new Option(`${what}, in a list or with commas between`, (value) => {
    const names = toArray(value).every((entry) => typeof entry === 'string') ? parseNames(value as Names) : []
    return names.length > 0 && names.every(isName)
  })
}
