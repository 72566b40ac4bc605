import { isNumeric } from '../numbers/decimal.ts'
import { type Column, fitsColumn } from './mysql-columns.ts'

export type DialectName = 'postgres' | 'mysql' | 'sqlite'

/** A `pg` pool or client, a `mysql2` pool or connection, or a database with better-sqlite3's `prepare()`. */
export type Database =
  { query(...args: never[]): unknown } | { execute(...args: never[]): unknown } | { prepare(...args: never[]): unknown }

export interface Statement {
  sql: string
  values: unknown[]
}

/** The name under which the lookup selects the matching column. */
export const FOUND = 'pw_found'

type Row = Record<string, unknown>

/** The methods that are used, from all three kinds of client. */
interface Client {
  query(sql: string, values: unknown[]): Promise<{ rows: Row[] }>
  execute(sql: string, values: unknown[]): Promise<[Row[], Column[]?]>
  promise?(): Client
  prepare(sql: string): { all(...values: unknown[]): Row[] | Promise<Row[]> }
}

export interface Driver {
  quote(identifier: string): string
  placeholder(position: number): string
  /** Whether the statement finds a row. `value` is the one among `values` that is looked for. */
  hasRow(db: Database, statement: Statement, value: string): Promise<boolean>
  /** Whether the error says that the value does not fit the column's type. */
  isDataError(error: { code?: unknown; errno?: unknown }): boolean
}

// SQLite accepts backticks too. With double quotes, it would read a misspelt column name as a string.
const backticks = (identifier: string) => `\`${identifier.replaceAll('`', '``')}\``

export const DRIVERS: Record<DialectName, Driver> = {
  postgres: {
    quote: (identifier) => `"${identifier.replaceAll('"', '""')}"`,
    placeholder: (position) => `$${position}`,
    hasRow: async (db, { sql, values }) => (await (db as unknown as Client).query(sql, values)).rows[0] !== undefined,
    // Class 22 is "data exception": text for an integer or UUID column, a NUL byte, a number out of range.
    isDataError: ({ code }) => /^22...$/.test(String(code)),
  },
  mysql: {
    quote: backticks,
    placeholder: () => '?',
    async hasRow(db, { sql, values }, value) {
      const client = db as unknown as Client
      // execute() binds on the server, where query() would splice the values into the text.
      const [[row], columns] = await (client.promise?.() ?? client).execute(sql, values)
      if (row === undefined) return false
      const column = columns?.find(({ name }) => name === FOUND)
      // A wrapper around the client may leave the columns out.
      return column ? fitsColumn(value, column) : typeof row[FOUND] !== 'number' || isNumeric(value)
    },
    // A character that the column's character set does not have.
    isDataError: ({ errno }) => errno === 1267 || errno === 3988,
  },
  sqlite: {
    quote: backticks,
    placeholder: () => '?',
    hasRow: async (db, { sql, values }) =>
      (await (await (db as unknown as Client).prepare(sql)).all(...values))[0] !== undefined,
    isDataError: () => false,
  },
}

export function detectDialect(db: unknown): DialectName | undefined {
  const has = (method: string) => typeof (db as Row | undefined)?.[method] === 'function'
  if (has('query') && has('execute')) return 'mysql'
  return has('prepare') ? 'sqlite' : has('query') ? 'postgres' : has('execute') ? 'mysql' : undefined
}
