import type { Queries, Value } from './database.ts'

const SIZE = 10

/** One page of the rows of a query. For a page past the end, it is the last one. */
export async function readPage<Row>(db: Queries, wanted: number, sql: string, ...values: Value[]) {
  const [counted] = await db.all<{ total: number }>(`SELECT count(*) AS total FROM (${sql}) AS found`, ...values)
  const total = counted?.total ?? 0
  const pages = Math.max(1, Math.ceil(total / SIZE))
  const page = Math.min(wanted, pages)
  const rows = await db.all<Row>(`${sql} LIMIT ${SIZE} OFFSET ?`, ...values, (page - 1) * SIZE)
  return { rows, total, page, pages, size: SIZE }
}
