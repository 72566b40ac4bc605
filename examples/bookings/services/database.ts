import { mkdirSync } from 'node:fs'
import { dirname } from 'node:path'
import Sqlite from 'libsql'

type Value = string | number | Buffer | null

export class Database {
  readonly client: Sqlite.Database
  readonly #statements = new Map<string, ReturnType<Sqlite.Database['prepare']>>()

  constructor(file: string) {
    mkdirSync(dirname(file), { recursive: true })
    this.client = new Sqlite(file)
    this.client.exec('PRAGMA busy_timeout = 5000; PRAGMA journal_mode = WAL; PRAGMA foreign_keys = ON')
  }

  all<Row>(sql: string, ...values: Value[]): Row[] {
    const statement = this.#statements.get(sql) ?? this.client.prepare(sql)
    this.#statements.set(sql, statement)
    // SQLite would end the text at a NUL.
    const storable = values.map((each) => (typeof each === 'string' ? each.replaceAll('\0', '\uFFFD') : each))
    return statement.all(storable) as Row[]
  }

  /** For a statement that always gives a row, such as a count or an insert with `RETURNING`. */
  one<Row>(sql: string, ...values: Value[]): Row {
    const [row] = this.all<Row>(sql, ...values)
    if (row === undefined) throw new Error(`No row came from: ${sql}`)
    return row
  }

  run(sql: string, ...values: Value[]): void {
    this.all(sql, ...values)
  }

  /**
   * Takes the write lock first, so what `work` reads stays true until it commits, also against other processes.
   * All requests share the connection, so `work` must not be async.
   */
  transaction<Result>(work: () => Result): Result {
    return this.client.transaction(work).immediate()
  }

  close(): void {
    this.client.close()
  }
}
