import { mkdirSync } from 'node:fs'
import { dirname } from 'node:path'
import Sqlite from 'libsql'
import pg from 'pg'

type Value = string | number | Buffer | null

/** SQL that both databases understand, with `?` for each value. */
export interface Queries {
  readonly types: { readonly id: string; readonly bytes: string }
  all<Row>(sql: string, ...values: Value[]): Promise<Row[]>
}

export interface Database extends Queries {
  readonly client: Sqlite.Database | pg.Pool
  /** Runs `work` in a transaction, while no other process does. */
  alone(work: (queries: Queries) => Promise<void>): Promise<void>
  close(): unknown
}

/** Neither database can keep a NUL in text. */
const storable = (values: Value[]) =>
  values.map((each) => (typeof each === 'string' ? each.replaceAll('\0', '\uFFFD') : each))

async function transact(queries: Queries, begin: string, work: (queries: Queries) => Promise<void>): Promise<void> {
  await queries.all(begin)
  try {
    await work(queries)
    await queries.all('COMMIT')
  } catch (error) {
    await queries.all('ROLLBACK')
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

  const queries: Queries = {
    types: { id: 'INTEGER PRIMARY KEY', bytes: 'BLOB' },
    async all<Row>(sql: string, ...values: Value[]) {
      const statement = statements.get(sql) ?? client.prepare(sql)
      statements.set(sql, statement)
      return statement.all(storable(values)) as Row[]
    },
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

  const through = (connection: pg.Pool | pg.PoolClient): Queries => ({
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

  return {
    ...through(client),
    client,
    async alone(work) {
      const connection = await client.connect()
      const begin = "BEGIN; SELECT pg_advisory_xact_lock(hashtext('helpdesk'))"
      await transact(through(connection), begin, work).finally(() => connection.release())
    },
    close: () => client.end(),
  }
}
