import { isPlainObject, toArray } from '@pagewright/core'
import { describeValue, OptionError } from '../errors.ts'

type Presence = 'optional' | 'required' | 'defaulted'

/** Describes one option. Its TypeScript type, its runtime check and its row in the reference all come from here. */
export class Option<T, P extends Presence = 'optional'> {
  readonly expects: string
  readonly accepts: (value: unknown) => boolean
  readonly presence: P
  readonly fallback: T | undefined

  constructor(expects: string, accepts: (value: unknown) => boolean, presence = 'optional' as P, fallback?: T) {
    this.expects = expects
    this.accepts = accepts
    this.presence = presence
    this.fallback = fallback
  }

  required(): Option<T, 'required'> {
    return new Option<T, 'required'>(this.expects, this.accepts, 'required')
  }

  or(fallback: T): Option<T, 'defaulted'> {
    return new Option(this.expects, this.accepts, 'defaulted', fallback)
  }
}

export type OptionTable = Record<string, Option<unknown, Presence>>
export type OptionValue<O> = O extends Option<infer T, Presence> ? T : never
type RequiredKeys<Table> = { [K in keyof Table]: Table[K] extends { presence: 'required' } ? K : never }[keyof Table]

/** The options as a caller writes them. */
export type GivenOptions<Table> = { [K in RequiredKeys<Table>]: OptionValue<Table[K]> } & {
  [K in Exclude<keyof Table, RequiredKeys<Table>>]?: OptionValue<Table[K]> | undefined
}

/** The options once the defaults are filled in. */
export type ResolvedOptions<Table> = {
  [K in keyof Table]: OptionValue<Table[K]> | (Table[K] extends { presence: 'optional' } ? undefined : never)
}

export const flag = new Option<boolean>('true or false', (value) => typeof value === 'boolean')
export const text = new Option<string>(
  'a string that is not empty',
  (value) => typeof value === 'string' && value !== '',
)
export const count = new Option<number>(
  'a whole number from 0',
  (value) => Number.isSafeInteger(value) && (value as number) >= 0,
)
export const positive = new Option<number>('a whole number from 1', (value) => count.accepts(value) && value !== 0)
export const locale = new Option<string>(
  'a locale such as "de-AT"',
  (value) => typeof value === 'string' && parseLocale(value) !== undefined,
)

export function func<F>(expects = 'a function'): Option<F> {
  return new Option<F>(expects, (value) => typeof value === 'function')
}

export function oneOf<const Choices extends (string | number)[]>(...choices: Choices): Option<Choices[number]> {
  return new Option(`one of ${choices.map(describeValue).join(', ')}`, (value) => choices.includes(value as string))
}

export function oneOrMore<T>({ expects, accepts }: Option<T>): Option<T | readonly T[]> {
  return new Option(
    `${expects}, or a list of those`,
    (value) => toArray(value).length > 0 && toArray(value).every(accepts),
  )
}

/** Accepts both `de-AT` and `de_AT`. Returns `undefined` for an invalid name. */
export function parseLocale(name: string): Intl.Locale | undefined {
  try {
    return new Intl.Locale(name.replaceAll('_', '-'))
  } catch {
    return undefined
  }
}

/** Checks `given` against `table` and fills in the defaults. `null` counts as not given. */
export function resolveOptions<Table extends OptionTable>(
  owner: string,
  table: Table,
  given: Record<string, unknown>,
): ResolvedOptions<Table> {
  const unknown = Object.keys(given).find((name) => !Object.hasOwn(table, name))
  if (unknown !== undefined)
    throw new OptionError(unknown, owner, `does not exist. There are: ${Object.keys(table).join(', ')}`)

  const resolved: Record<string, unknown> = {}
  for (const [name, option] of Object.entries(table)) {
    const value = given[name] ?? undefined
    if (value === undefined && option.presence === 'required')
      throw new OptionError(name, owner, `is required: ${option.expects}`)
    if (value !== undefined && !option.accepts(value))
      throw new OptionError(name, owner, `must be ${option.expects}, not ${describeValue(value)}`)
    resolved[name] = value ?? option.fallback
  }
  return resolved as ResolvedOptions<Table>
}

export function isTextTable(value: unknown): value is Record<string, string> {
  return isPlainObject(value) && Object.values(value).every((entry) => typeof entry === 'string')
}
