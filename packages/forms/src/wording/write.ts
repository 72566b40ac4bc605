import { parseTick } from '../fields/boolean.ts'
import { DateTimeField } from '../fields/date-time.ts'
import { type Field, isBlankText } from '../fields/field.ts'
import { isEmptyUpload } from '../fields/file.ts'
import { ListField } from '../fields/list.ts'
import { NumberField } from '../fields/number.ts'
import type { MessageKey, Phrasebook } from './phrasebook.ts'
import type { Bound, Measure, Problem } from './problem.ts'

/** The field that an issue is about, if the schema describes it, and what was sent for that field. */
export interface Place {
  readonly field: Field | undefined
  readonly sent: unknown
}

const FORMATS = new Map<string | undefined, MessageKey>(
  Object.entries({
    email: 'email',
    url: 'uriAbsolute',
    uuid: 'uuid',
    guid: 'uuid',
    ip: 'ip',
    ipv4: 'ip',
    ipv6: 'ip',
    date: 'date',
    day: 'date',
    time: 'time',
    datetime: 'dateTime',
    timestamp: 'dateTime',
    number: 'number',
    digits: 'digits',
    alpha: 'alpha',
    alnum: 'alnum',
  } as const),
)

const BOUNDS: Record<Measure | 'files', Partial<Record<Bound['is'], MessageKey>>> = {
  length: { atLeast: 'tooShort', atMost: 'tooLong', exactly: 'exactLength' },
  entries: { atLeast: 'tooFew', atMost: 'tooMany', exactly: 'exactCount' },
  files: { atLeast: 'fewFiles', atMost: 'manyFiles', exactly: 'exactCount' },
  bytes: { atLeast: 'fileSmall', atMost: 'fileBig' },
  number: { atLeast: 'atLeast', above: 'above', atMost: 'atMost', below: 'below' },
  date: { atLeast: 'notBefore', above: 'after', atMost: 'notAfter', below: 'before' },
}

/** Tells a visitor what to do about a problem. */
export function writeProblem(problem: Problem, { field, sent }: Place, book: Phrasebook): string {
  const kind = field?.description.kind
  if (kind === 'group') return book.say(problem.is === 'type' && isBlankText(sent) ? 'required' : 'checkEntries')
  if (kind === 'boolean') return book.say(parseTick(sent) === false ? 'tick' : 'refused')
  const needsSeveral = kind === 'list' && 'of' in problem && Number(problem.value) > 1
  if (isBlank(sent) && !needsSeveral) return book.say(findMissingKey(field))

  switch (problem.is) {
    case 'type':
    case 'union':
      return book.say(findTypeKey(field))
    case 'choice':
      return book.say(sent instanceof Blob || kind === 'file' ? 'fileType' : 'choice')
    case 'format':
      return book.say(FORMATS.get(problem.value) ?? 'pattern')
    case 'multiple':
      return book.say('multiple', { step: writeNumber(problem.value, field, book) })
    case 'between':
      return book.say('between', {
        min: writeNumber(problem.min, field, book),
        max: writeNumber(problem.max, field, book),
      })
    case 'integer':
    case 'same':
    case 'refused':
      return book.say(problem.is)
    default:
      return writeBound(problem, { field, sent }, book)
  }
}

function isBlank(sent: unknown): boolean {
  return Array.isArray(sent) ? sent.every(isBlank) : isBlankText(sent) || isEmptyUpload(sent)
}

function findMissingKey(field: Field | undefined): MessageKey {
  const isList = field instanceof ListField
  const kind = (isList ? field.item : field)?.description.kind
  return kind === 'file' ? 'file' : kind === 'choice' ? 'chooseOne' : isList ? 'addOne' : 'required'
}

function findTypeKey(field: Field | undefined): MessageKey {
  const description = field?.description
  switch (description?.kind) {
    case 'number':
      return description.isInteger ? 'integer' : 'number'
    case 'bigint':
      return 'integer'
    case 'date':
      return description.timeZone === undefined ? 'date' : 'dateTime'
    case 'text':
      return FORMATS.get(description.format) ?? 'refused'
    case 'choice':
    case 'file':
      return description.kind
    default:
      return 'refused'
  }
}

function writeBound(bound: Bound, { field, sent }: Place, book: Phrasebook): string {
  const measure = findMeasure(bound, { field, sent })
  const isFiles = measure === 'entries' && field instanceof ListField && field.item.description.kind === 'file'
  const key = BOUNDS[isFiles ? 'files' : measure][bound.is]
  const { value } = bound
  const number = typeof value === 'string' && measure === 'date' ? Date.parse(value) : Number(value)
  if (key === undefined || !Number.isFinite(number)) return book.say('refused')

  let text: string
  if (measure === 'date') text = book.writeDate(number, field instanceof DateTimeField ? field.timeZone : undefined)
  else text = measure === 'bytes' ? book.writeSize(number) : writeNumber(value, field, book)
  return book.say(key, { min: text, max: text, count: text })
}

function findMeasure({ of, value }: Bound, { field, sent }: Place): Measure {
  if (of === 'value') return value instanceof Date || /^\d{4}-\d\d-\d\d/.test(String(value)) ? 'date' : 'number'
  if (of !== 'size') return of
  if (field instanceof ListField || Array.isArray(sent)) return 'entries'
  return sent instanceof Blob ? 'bytes' : 'length'
}

/** A field with a locale of its own takes numbers in that locale, whatever language the visitor reads. */
function writeNumber(value: unknown, field: Field | undefined, book: Phrasebook): string {
  const own = field instanceof NumberField ? field.formatBound?.(String(value), { locale: book.locale }) : undefined
  return own ?? book.writeNumber(typeof value === 'bigint' ? value : Number(value))
}
