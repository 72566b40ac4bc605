import { mkdirSync } from 'node:fs'
import { dirname } from 'node:path'
import Sqlite from 'libsql'
import pg from 'pg'

export type Value = string | number | Buffer | null
export type Statement = [sql: string, ...values: Value[]]

/** SQL that both databases understand, with `?` for each value. */
export interface Queries {
  readonly types: { readonly id: string; readonly bytes: string }
  all<Row>(sql: string, ...values: Value[]): Promise<Row[]>
  /** Runs all of these, or none if one fails. */
  together(statements: Statement[]): Promise<void>
}

type Work = (queries: Queries) => Promise<void>

export interface Database extends Queries {
  readonly client: Sqlite.Database | pg.Pool
  /** Runs `work` in a transaction, while no other process does. */
  alone(work: Work): Promise<void>
  close(): unknown
}

/** Neither database can keep a NUL in text. */
const storable = (values: Value[]) =>
  values.map((each) => (typeof each === 'string' ? each.replaceAll('\0', '\uFFFD') : each))

async function transact({ types, all }: Omit<Queries, 'together'>, begin: string, work: Work): Promise<void> {
  async function together(statements: Statement[]) {
    for (const statement of statements) await all(...statement)
  }
  await all(begin)
  try {
    await work({ types, all, together })
    await all('COMMIT')
  } catch (error) {
    await all('ROLLBACK')
    throw error
  }
}

export function openSqlite(file: string): Database {
  mkdirSync(dirname(file), { recursive: true })
  const client = new Sqlite(file)
  client.exec(
    'PRAGMA busy_timeout = 5000; PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL; PRAGMA foreign_keys = ON',
  )
  const statements = new Map<string, ReturnType<typeof client.prepare>>()

  function run([sql, ...values]: Statement): unknown[] {
    const statement = statements.get(sql) ?? client.prepare(sql)
    statements.set(sql, statement)
    return statement.all(storable(values))
  }

  const queries: Queries = {
    types: { id: 'INTEGER PRIMARY KEY', bytes: 'BLOB' },
    all: async <Row>(...statement: Statement) => run(statement) as Row[],
    // All requests share one connection, so nothing may be awaited inside the transaction.
    together: async (list) => client.transaction(() => list.forEach(run)).immediate(),
  }
  return {
    ...queries,
    client,
    alone: (work) => transact(queries, 'BEGIN IMMEDIATE', work),
    close: () => client.close(),
  }
}

export function openPostgres(connectionString: string): Database {
  const types = new pg.TypeOverrides()
  types.setTypeParser(pg.types.builtins.INT8, Number)
  const client = new pg.Pool({ connectionString, types }).on('error', console.error)

  const through = (connection: pg.Pool | pg.PoolClient): Omit<Queries, 'together'> => ({
    types: { id: 'BIGINT GENERATED ALWAYS AS IDENTITY PRIMARY KEY', bytes: 'BYTEA' },
    async all(sql, ...values) {
      let count = 0
      return (
        await connection.query(
          sql.replaceAll('?', () => `$${++count}`),
          storable(values),
        )
      ).rows
    },
  })

  async function inTransaction(begin: string, work: Work) {
    const connection = await client.connect()
    await transact(through(connection), begin, work).finally(() => connection.release())
  }

  return {
    ...through(client),
    client,
    together: (statements) => inTransaction('BEGIN', (queries) => queries.together(statements)),
    alone: (work) => inTransaction("BEGIN; SELECT pg_advisory_xact_lock(hashtext('helpdesk'))", work),
    close: () => client.end(),
  }
}
