import { isObject, toArray, toError } from '@pagewright/core'
import { defineAsyncRule } from '../../define/define-rule.ts'
import { LookupError } from '../../errors.ts'
import { en } from '../../messages/en.ts'
import type { RejectOption } from '../../options/checks.ts'
import { Option, oneOf, oneOrMore, type ResolvedOptions, text } from '../../options/option.ts'
import type { InputSource, RunOptions } from '../../validator/check.ts'
import { toScalarText } from '../../values/text.ts'
import { type Database, type DialectName, DRIVERS, detectDialect } from './drivers.ts'
import {
  type CustomQuery,
  createCustomBuilder,
  createLookupBuilder,
  type Exclusion,
  isExclusion,
  type StatementBuilder,
} from './statement.ts'

const OPTIONS = {
  db: new Option<Database>(
    'a pg, mysql2 or better-sqlite3-style client',
    (value) => detectDialect(value) !== undefined,
  ).required(),
  table: text,
  field: text,
  schema: text,
  exclude: oneOrMore(new Option<Exclusion>('{ field, value } or a condition in SQL', isExclusion)),
  query: new Option<CustomQuery>(
    'SQL with one placeholder, or a function that gives { sql, values }',
    (value) => text.accepts(value) || typeof value === 'function',
  ),
  dialect: oneOf('postgres', 'mysql', 'sqlite'),
}

type Options = ResolvedOptions<typeof OPTIONS>

function chooseStatementBuilder(
  { table, field, schema, exclude, query }: Options,
  dialect: DialectName,
  rejectOption: RejectOption,
): StatementBuilder {
  if (query !== undefined) {
    if ((table ?? field ?? schema ?? exclude) !== undefined)
      rejectOption('query', 'replaces "table", "field", "schema" and "exclude". Leave those out')
    return createCustomBuilder(query)
  }
  if (table === undefined || field === undefined)
    rejectOption(table === undefined ? 'table' : 'field', 'is required, unless there is "query"')
  return createLookupBuilder(
    DRIVERS[dialect],
    schema === undefined ? [table] : [schema, table],
    field,
    toArray(exclude ?? []),
  )
}

/** With `mustExist`, a value is valid if its record exists. Without, it is valid if there is no such record. */
function createLookupTest<const Code extends string>(
  name: string,
  options: Options,
  rejectOption: RejectOption,
  mustExist: boolean,
  code: Code,
) {
  const { db, dialect = detectDialect(db) as DialectName } = options
  const driver = DRIVERS[dialect]
  const buildStatement = chooseStatementBuilder(options, dialect, rejectOption)

  async function exists(value: string, context: unknown, run: RunOptions | undefined): Promise<boolean> {
    const { sql, values } = buildStatement(value, context, run?.request)
    try {
      return await driver.hasRow(db, { sql, values }, value)
    } catch (error) {
      if (!isObject(error) || !driver.isDataError(error)) throw error
      // A value of the wrong type for its column matches no row. The query is repeated with NULL, and throws again if the error
      // came from another part of it.
      await driver.hasRow(db, { sql, values: values.map((bound) => (bound === value ? null : bound)) }, value)
      return false
    }
  }

  return {
    async test(
      value: unknown,
      context: unknown,
      _source: InputSource,
      run: RunOptions | undefined,
    ): Promise<Code | undefined> {
      // The value is always bound as text. With an object or a number, drivers and MySQL can match unrelated rows.
      const bound = toScalarText(value)
      if (bound === undefined) return code
      try {
        return (await exists(bound, context, run)) === mustExist ? undefined : code
      } catch (cause) {
        throw new LookupError(name, 'the database', toError(cause, 'The query').message, { cause })
      }
    },
  }
}

/**
 * A row of `table` has the value in `field`. The value in `exclude` may be a function of the context and the request.
 * With your own `query`, any returned row is a match. Set `dialect` for a client that is not recognised.
 */
export const recordExists = defineAsyncRule({
  name: 'Db\\RecordExists',
  options: OPTIONS,
  aliases: { adapter: 'db', select: 'query' },
  messages: { noRecordFound: en.unknownRecord },
  create: (options, rejectOption) => createLookupTest('RecordExists', options, rejectOption, true, 'noRecordFound'),
})

/** No row has the value. The options are those of `recordExists`. */
export const noRecordExists = defineAsyncRule({
  name: 'Db\\NoRecordExists',
  options: OPTIONS,
  aliases: { adapter: 'db', select: 'query' },
  messages: { recordFound: en.taken },
  create: (options, rejectOption) => createLookupTest('NoRecordExists', options, rejectOption, false, 'recordFound'),
})
