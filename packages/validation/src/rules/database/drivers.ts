export type DialectName = 'postgres' | 'mysql' | 'sqlite'

/** A `pg` pool or client, a `mysql2` pool or connection, or a database with better-sqlite3's `prepare()`. */
export type Database =
  { query(...args: never[]): unknown } | { execute(...args: never[]): unknown } | { prepare(...args: never[]): unknown }

type Row = Record<string, unknown>

/** All that is used of the three kinds of client. */
interface Client {
  query(sql: string, values: unknown[]): Promise<{ rows: Row[] }>
  execute(sql: string, values: unknown[]): Promise<[Row[]]>
  promise?(): Client
  prepare(sql: string): { all(...values: unknown[]): Row[] | Promise<Row[]> }
}

export interface Driver {
  quote(identifier: string): string
  placeholder(position: number): string
  rows(db: Database, sql: string, values: unknown[]): Promise<Row[]>
  /** Whether the database refused a value as one that the column cannot hold. */
  isUnfit(error: { code?: unknown; errno?: unknown }): boolean
}

// SQLite takes these too, and unlike double quotes never reads a misspelt column as a string.
const backticks = (identifier: string) => `\`${identifier.replaceAll('`', '``')}\``

export const DRIVERS: Record<DialectName, Driver> = {
  postgres: {
    quote: (identifier) => `"${identifier.replaceAll('"', '""')}"`,
    placeholder: (position) => `$${position}`,
    rows: async (db, sql, values) => (await (db as unknown as Client).query(sql, values)).rows,
    // Class 22 is "data exception": text for an integer or UUID column, a NUL byte, a number out of range.
    isUnfit: ({ code }) => /^22...$/.test(String(code)),
  },
  mysql: {
    quote: backticks,
    placeholder: () => '?',
    async rows(db, sql, values) {
      const client = db as unknown as Client
      // execute() binds on the server, where query() would splice the values into the text.
      return (await (client.promise?.() ?? client).execute(sql, values))[0]
    },
    // A character that the column's character set does not have.
    isUnfit: ({ errno }) => errno === 1267 || errno === 3988,
  },
  sqlite: {
    quote: backticks,
    placeholder: () => '?',
    rows: async (db, sql, values) => (await (db as unknown as Client).prepare(sql)).all(...values),
    isUnfit: () => false,
  },
}

export function dialectOf(db: unknown): DialectName | undefined {
  const has = (method: string) => typeof (db as Row | undefined)?.[method] === 'function'
  if (has('query') && has('execute')) return 'mysql'
  return has('prepare') ? 'sqlite' : has('query') ? 'postgres' : has('execute') ? 'mysql' : undefined
}
