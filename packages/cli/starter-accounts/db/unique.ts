import { listDuplicateColumns } from './driver.ts'

/** The field `shortName` has the column `short_name`. */
const simplify = (name: string) => name.replaceAll('_', '').toLowerCase()

/** For `fail()`: the message of the unique field that a query has failed on. Throws any other error again. */
export function explainDuplicate(error: unknown, messages: Record<string, string>) {
  const columns = listDuplicateColumns(error instanceof Error && error.cause).map(simplify)
  const found = Object.entries(messages).filter(([field]) => columns.includes(simplify(field)))
  if (found.length === 0) throw error
  return Object.fromEntries(found)
}
