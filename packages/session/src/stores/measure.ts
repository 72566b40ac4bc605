import type { SessionRecord } from '@pagewright/core'
import { POLICY_FIELD } from '../record/field-names.ts'

export function measureRecord(record: SessionRecord): number {
  let bytes = 0
  for (const [name, text] of Object.entries(record.fields)) {
    if (name !== POLICY_FIELD) bytes += Buffer.byteLength(name) + Buffer.byteLength(text)
  }
  return bytes
}
