import { isObject } from '@pagewright/core'
import { expectSync } from '../../errors.ts'
import type { RuleRequest } from '../../validator/check.ts'
import { toScalarText } from '../../values/text.ts'
import { throwIfRequestMissing } from '../shared/request.ts'
import { type Driver, FOUND, type Statement } from './drivers.ts'

// biome-ignore lint/suspicious/noExplicitAny: the context is the raw input, whose shape only the caller knows
type Context = any

/** Rows to leave out, as a column and its value, or a condition in SQL that the rows must meet. */
export type Exclusion =
  | string
  | {
      field: string
      value: string | number | bigint | null | undefined | ((context: Context, request: RuleRequest) => unknown)
    }

/** SQL with one placeholder for the value, or a function that returns the SQL and all of its values. */
export type CustomQuery = string | ((value: string, context: Context, request: RuleRequest) => Statement)

export type StatementBuilder = (value: string, context: unknown, request: RuleRequest | undefined) => Statement

export function isExclusion(value: unknown): boolean {
  return typeof value === 'string'
    ? value !== ''
    : isObject(value) && typeof value.field === 'string' && 'value' in value
}

export function createLookupBuilder(
  driver: Driver,
  table: string[],
  field: string,
  exclusions: readonly Exclusion[],
): StatementBuilder {
  const { quote, placeholder } = driver
  const start = `SELECT ${quote(field)} AS ${FOUND} FROM ${table.map(quote).join('.')} WHERE ${quote(field)} = ${placeholder(1)}`

  return (value, context, request) => {
    const values = [value]
    let sql = start
    for (const exclusion of exclusions) {
      if (typeof exclusion === 'string') {
        sql += ` AND (${exclusion})`
        continue
      }
      const excluded = toScalarText(
        typeof exclusion.value === 'function'
          ? callWithRequest(exclusion.value, 'The value in "exclude"', [context ?? {}], request)
          : exclusion.value,
      )
      // A new record has no id yet, so there is no row to exclude.
      if (excluded === undefined) continue
      const column = quote(exclusion.field)
      sql += ` AND (${column} <> ${placeholder(values.push(excluded))} OR ${column} IS NULL)`
    }
    return { sql: `${sql} LIMIT 1`, values }
  }
}

export function createCustomBuilder(query: CustomQuery): StatementBuilder {
  return (value, context, request) =>
    typeof query === 'string'
      ? { sql: query, values: [value] }
      : callWithRequest(query, 'query()', [value, context ?? {}], request)
}

function callWithRequest<Args extends unknown[], Returned>(
  given: (...args: [...Args, RuleRequest]) => Returned,
  name: string,
  args: [...Args],
  request: RuleRequest | undefined,
): Returned {
  try {
    return expectSync(given(...args, request as RuleRequest), name)
  } catch (error) {
    if (given.length > args.length) throwIfRequestMissing(error, name, request)
    throw error
  }
}
