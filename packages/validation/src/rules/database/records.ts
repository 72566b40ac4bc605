import { isObject, toArray, toError } from '@pagewright/core'
import { defineAsyncRule } from '../../define/define-rule.ts'
import { LookupError } from '../../errors.ts'
import { en } from '../../messages/en.ts'
import { Option, oneOf, oneOrMore, type Settled, text } from '../../options/option.ts'
import type { Refuse } from '../../options/refuse.ts'
import { scalarText } from '../../values/text.ts'
import { type Database, type DialectName, DRIVERS, dialectOf } from './drivers.ts'
import { type Exclusion, isExclusion, lookupIn, type OwnQuery, ownQuery, type StatementFor } from './statement.ts'

const OPTIONS = {
  db: new Option<Database>(
    'a pg, mysql2 or better-sqlite3-style client',
    (value) => dialectOf(value) !== undefined,
  ).required(),
  table: text,
  field: text,
  schema: text,
  exclude: oneOrMore(new Option<Exclusion>('{ field, value } or a condition in SQL', isExclusion)),
  query: new Option<OwnQuery>(
    'SQL with one placeholder, or a function that gives { sql, values }',
    (value) => text.accepts(value) || typeof value === 'function',
  ),
  dialect: oneOf('postgres', 'mysql', 'sqlite'),
}

type Options = Settled<typeof OPTIONS>

function statementsOf(
  { table, field, schema, exclude, query }: Options,
  dialect: DialectName,
  refuse: Refuse,
): StatementFor {
  if (query !== undefined) {
    if ((table ?? field ?? schema ?? exclude) !== undefined)
      refuse('query', 'replaces "table", "field", "schema" and "exclude". Leave those out')
    return ownQuery(query)
  }
  if (table === undefined || field === undefined)
    refuse(table === undefined ? 'table' : 'field', 'is required, unless there is "query"')
  return lookupIn(DRIVERS[dialect], schema === undefined ? [table] : [schema, table], field, toArray(exclude ?? []))
}

/** Passes a value whose record is there when `mustExist`, and one whose record is not there otherwise. */
function lookup<const Code extends string>(
  name: string,
  options: Options,
  refuse: Refuse,
  mustExist: boolean,
  code: Code,
) {
  const { db, dialect = dialectOf(db) as DialectName } = options
  const driver = DRIVERS[dialect]
  const statementFor = statementsOf(options, dialect, refuse)

  async function exists(value: string, context: unknown): Promise<boolean> {
    const { sql, values } = statementFor(value, context)
    try {
      return await driver.finds(db, { sql, values }, value)
    } catch (error) {
      if (!isObject(error) || !driver.isUnfit(error)) throw error
      // No row can hold such a value. Asking again without it shows that the fault is not elsewhere in the query.
      await driver.finds(db, { sql, values: values.map((bound) => (bound === value ? null : bound)) }, value)
      return false
    }
  }

  return {
    async test(value: unknown, context: unknown): Promise<Code | undefined> {
      // Always text: given an object or a number, drivers and MySQL compare in ways that match other rows.
      const bound = scalarText(value)
      if (bound === undefined) return code
      try {
        return (await exists(bound, context)) === mustExist ? undefined : code
      } catch (cause) {
        throw new LookupError(name, 'the database', toError(cause, 'The query').message, { cause })
      }
    },
  }
}

/**
 * A row of `table` has the value in `field`. The value in `exclude` may be a function of the context. With your own
 * `query`, any row that it gives is a match. `dialect` is for a client that is not recognised.
 */
export const recordExists = defineAsyncRule({
  name: 'Db\\RecordExists',
  options: OPTIONS,
  aliases: { adapter: 'db', select: 'query' },
  messages: { noRecordFound: en.unknownRecord },
  create: (options, refuse) => lookup('RecordExists', options, refuse, true, 'noRecordFound'),
})

/** No row has the value. The options are those of `recordExists`. */
export const noRecordExists = defineAsyncRule({
  name: 'Db\\NoRecordExists',
  options: OPTIONS,
  aliases: { adapter: 'db', select: 'query' },
  messages: { recordFound: en.taken },
  create: (options, refuse) => lookup('NoRecordExists', options, refuse, false, 'recordFound'),
})
