// What pages, drafts and validation use. The build copies it into them, and the published package does not export it.
export { parseTick } from './fields/boolean.ts'
export type { Constraint } from './fields/constraints.ts'
export { createField } from './fields/create.ts'
export { DESCRIBE, type Description, type Primitive } from './fields/description.ts'
export { type Field, isBlankText } from './fields/field.ts'
export { isEmptyUpload } from './fields/file.ts'
export { CONTROLS } from './fields/kind.ts'
export * from './fields/kinds.ts'
export type { Entry } from './fields/list.ts'
export { localizeField, needsVisitorLocale } from './fields/localize.ts'
export { mayBePassword } from './fields/password-names.ts'
export { UNREADABLE, type ValueField } from './fields/value-field.ts'
export { SchemaForm } from './form/form.ts'
export { describeLogin } from './form/live.ts'
export type { Embedding, LiveUrls } from './form/options.ts'
export type { FieldParts, Form, FormError } from './form/types.ts'
export { DAY_MS, daysIn, formatDate, hasOffset, isDay, isTime, parseDate } from './formats/dates.ts'
export { isNumeric, NUMERIC } from './formats/decimals.ts'
export { toAsciiDigits } from './formats/digits.ts'
export { createLocalNumbers } from './formats/local-numbers.ts'
export { SHARED_MESSAGES } from './formats/messages.ts'
export { formatSize } from './formats/sizes.ts'
export { findTimeZone, type TimeZone } from './formats/time-zones.ts'
export { formatKept, listFiles, listKept } from './read/files.ts'
export { type FormIssue, parseErrors } from './read/issues.ts'
export { isEntryList, nestFields } from './read/names.ts'
export { outlineField } from './read/outline.ts'
export { explainOversize } from './read/oversized.ts'
export {
  findFormName,
  isOwnField,
  JOURNEY_FIELDS,
  listOwnField,
  readLiveField,
  readOwnField,
} from './read/own-fields.ts'
export { readPrinted } from './read/printed.ts'
export { findRowChange } from './read/row-change.ts'
export { findEncoding, Submission } from './read/submission.ts'
export { applyConstraints } from './schemas/apply-constraints.ts'
export { listJsonConstraints } from './schemas/json-schema.ts'
export { forVisitor, getRootField } from './schemas/root-field.ts'
export { findPlainMessage } from './wording/reword.ts'
