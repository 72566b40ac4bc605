import { randomBytes } from 'node:crypto'
import Sqlite from 'libsql'
import mysqlCallbacks from 'mysql2'
import mysql from 'mysql2/promise'
import pg from 'pg'
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest'
import * as v from '../src/index.ts'
import { codesOf } from './support.js'

const { DATABASE_URL, MYSQL_URL, CI } = process.env
const ending = (db) => ({ db, run: (sql) => db.query(sql), close: () => db.end() })
const MARIADB = {
  variable: 'MYSQL_URL',
  quote: '`',
  placeholder: '?',
  currentSchema: () => new URL(MYSQL_URL).pathname.slice(1),
}

const SERVERS = {
  PostgreSQL: {
    variable: 'DATABASE_URL',
    quote: '"',
    placeholder: '$1',
    currentSchema: () => 'public',
    open: () => ending(new pg.Pool({ connectionString: DATABASE_URL })),
  },
  MariaDB: { ...MARIADB, open: () => ending(mysql.createPool(MYSQL_URL)) },
  'MariaDB with callbacks': {
    ...MARIADB,
    open() {
      const db = mysqlCallbacks.createConnection(MYSQL_URL)
      return { ...ending(db.promise()), db }
    },
  },
  SQLite: {
    quote: '"',
    placeholder: '?',
    currentSchema: () => 'main',
    open() {
      const db = new Sqlite(':memory:')
      return { db, run: (sql) => db.exec(sql), close: () => db.close() }
    },
  },
}

for (const [name, server] of Object.entries(SERVERS))
  describe(name, { tags: server.variable ? ['service'] : [] }, () => testServer(name, server))

function testServer(name, { variable, quote, placeholder, currentSchema, open }) {
  if (variable && !process.env[variable]) {
    const notice = `Set ${variable} to test the database rules on ${name}.`
    test('has a server', ({ skip }) => {
      expect(CI, notice).not.toBe('true')
      process.stderr.write(`Skipped. ${notice}\n`)
      skip(notice)
    })
    return
  }

  // Both kinds of quote, a space and a reserved word, to show that identifiers are quoted.
  const table = `pw "\` ${randomBytes(6).toString('hex')}`
  const quoted = (identifier) => quote + identifier.replaceAll(quote, quote + quote) + quote
  let server
  const exists = async (value, options, context) =>
    (await v.recordExists({ db: server.db, table, field: 'order', ...options }).validate(value, context)).valid

  beforeAll(async () => {
    server = open()
    await server.run(`CREATE TABLE ${quoted(table)} (id INTEGER, ${quoted('order')} VARCHAR(40), team INTEGER)`)
    await server.run(`INSERT INTO ${quoted(table)} VALUES (0, 'ada', 1), (7, 'o''neil', NULL), (8, '12', 2)`)
  })
  afterAll(async () => {
    await server.run(`DROP TABLE ${quoted(table)}`)
    await server.close()
  })

  test('finds a record, or its absence', async () => {
    const options = { db: server.db, table, field: 'order', schema: currentSchema() }
    const codes = (rule) => Promise.all(['ada', 'bob'].map(async (value) => codesOf(await rule.validate(value))))
    expect(await codes(v.recordExists(options))).toEqual([[], ['noRecordFound']])
    expect(await codes(v.noRecordExists(options))).toEqual([['recordFound'], []])
  })

  test('binds the value, so that text stays text', async () => {
    expect(await exists("o'neil")).toBe(true)
    expect(await exists(12)).toBe(true)
    for (const value of ["' OR '1'='1", '\\', '%', '?', 0, { order: 1 }, ['ada'], true, 'a\0b', '😀'])
      expect(await exists(value)).toBe(false)
  })

  test('a value that the column cannot hold matches nothing', async () => {
    expect(await exists('7', { field: 'id' })).toBe(true)
    for (const value of ['abc', '7abc', '9'.repeat(30)]) expect(await exists(value, { field: 'id' })).toBe(false)
  })

  test('leaves out the excluded rows', async () => {
    expect(await exists("o'neil", { exclude: { field: 'id', value: 7 } })).toBe(false)
    expect(await exists("o'neil", { exclude: { field: 'team', value: 1 } })).toBe(true)
    expect(await exists('ada', { exclude: 'team > 1 OR id = 7' })).toBe(false)
    const exclude = { field: 'id', value: (context) => context.id }
    expect([await exists('ada', { exclude }, { id: 0 }), await exists('ada', { exclude }, {})]).toEqual([false, true])
  })

  test('runs a query of your own', async () => {
    const sql = `SELECT 1 FROM ${quoted(table)} WHERE upper(${quoted('order')}) = ${placeholder}`
    const own = (query, value) => v.is(value, 'Db\\RecordExists', { adapter: server.db, query })
    expect([await own(sql, 'ADA'), await own(sql, 'BOB')]).toEqual([true, false])
    expect(await own((value) => ({ sql, values: [value.toUpperCase()] }), 'ada')).toBe(true)
  })

  test('a query that fails is an error, never a verdict', async () => {
    await expect(exists('typo', { field: 'typo' })).rejects.toMatchObject({
      code: 'PW_VALIDATION_LOOKUP',
      cause: expect.any(Error),
    })
  })

  if (name === 'MariaDB') {
    // A type, what the row holds, and texts that MySQL would take for that.
    const COLUMNS = [
      ['DECIMAL(10,2)', '7.5', '7.5abc', '7.5 OR 1', `7.5${'0'.repeat(90)}1`],
      ['BIGINT', '7', '7abc', '7.4'],
      ['TINYINT(1)', '0', 'abc', '1e-400'],
      ['DOUBLE', '7.5', '7.5abc'],
      ['BIT(8)', '0', 'abc'],
      ['YEAR', '2020', '2020abc', '20'],
      ['DATE', '2020-01-31', '2020-01-31abc'],
      ['DATETIME', '2020-01-31 10:30:00', '2020-01-31 10:30:00abc'],
      ['TIME', '00:00:00', 'abc', '00:00:00abc'],
      ['VARCHAR(9)', '7abc', '7'],
    ]
    test.each([
      {},
      { supportBigNumbers: true, bigNumberStrings: true, dateStrings: true },
      { decimalNumbers: true },
      { rowsAsArray: true },
      { nestTables: true },
      { typeCast: false },
    ])('only a value of the type of the column matches, with %o', async (options) => {
      const db = await mysql.createConnection({ uri: MYSQL_URL, ...options })
      onTestFinished(() => db.end())
      await db.query(`CREATE TEMPORARY TABLE pw_types (${COLUMNS.map(([type], index) => `c${index} ${type}`)})`)
      const row = COLUMNS.map(([type, held]) => (type === 'BIT(8)' ? held : `'${held}'`))
      await db.query(`INSERT INTO pw_types VALUES (${row})`)
      for (const [index, [type, held, ...others]] of COLUMNS.entries()) {
        const found = []
        for (const value of [held, ...others])
          if (await exists(value, { db, table: 'pw_types', field: `c${index}` })) found.push(value)
        expect({ type, found }).toEqual({ type, found: [held] })
      }
    })
  }

  if (name !== 'PostgreSQL') return
  test('an unfit value in exclude does not pass for a missing record', async () => {
    await expect(exists('ada', { exclude: { field: 'id', value: 'abc' } })).rejects.toThrow(/invalid input syntax/)
  })
}
