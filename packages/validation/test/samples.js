import Sqlite from 'libsql'

const db = new Sqlite(':memory:')
db.exec('CREATE TABLE things (name TEXT)')
const lookup = { db, table: 'things', field: 'name' }
const resolver = { resolveMx: async () => [], resolve4: async () => [] }
const bounds = { min: 1, max: 5 }

/** Options to make each rule with, by its name. A rule that is not here is made with none. */
export const SAMPLES = {
  Barcode: [
    'codabar',
    'code128',
    'code25',
    'code39',
    'code39ext',
    'code93',
    'code93ext',
    'issn',
    'royalmail',
    'upce',
  ].map((adapter) => ({ adapter, checksum: true })),
  Between: [bounds],
  Bitwise: [{ control: 5 }],
  Callback: [{ callback: (value) => value.length > 1 }],
  Conditional: [{ rule: () => true, validators: [{ name: 'Digits' }] }],
  Date: [{}, { format: 'EEEE d MMMM y HH:mm XXX', locale: 'de', strict: true }],
  DateComparison: [{ min: '2031-01-01', inputFormat: 'd.M.y' }],
  DateStep: [{ step: 'P1M', timezone: 'Asia/Tokyo' }],
  'Db\\NoRecordExists': [lookup],
  'Db\\RecordExists': [lookup],
  EmailAddress: [{}, { allow: 'all', strict: false }, { deep: true, resolver }],
  Explode: [{ validator: { name: 'Hex' }, valueDelimiter: '@', breakOnFirstFailure: true }],
  'File\\Count': [bounds],
  'File\\Crc32': [{ hash: '0' }],
  'File\\ExcludeExtension': [{ extension: 'exe', allowNonExistentFile: true }],
  'File\\ExcludeMimeType': [{ mimeType: 'image' }],
  'File\\Extension': [{ extension: 'png' }],
  'File\\FilesSize': [bounds],
  'File\\Hash': [{ hash: '0' }],
  'File\\Md5': [{ hash: '0' }],
  'File\\MimeType': [{ mimeType: 'image' }],
  'File\\Sha1': [{ hash: '0' }],
  'File\\Size': [bounds],
  'File\\WordCount': [bounds],
  GreaterThan: [{ min: 1 }],
  Hostname: [{}, { allow: 'all' }],
  Identical: [{ token: 'other' }, { token: 5, strict: false }],
  InArray: [{ haystack: [1, 'a', [2]] }],
  Ip: [{ ipvFuture: true }],
  IsInstanceOf: [{ className: Date }],
  LessThan: [{ max: 1 }],
  NotEmpty: [{}, { type: 'all' }],
  NumberComparison: [bounds],
  PostCode: [{ locale: 'en-CA' }],
  Regex: [{ pattern: /^a+$/ }],
  Step: [{ step: 0.1 }],
  StringLength: [bounds, { ...bounds, unit: 'graphemes' }],
}

/** Pieces that, repeated, keep one parser or another busy: [start, repeated, end]. */
export const LONG_SHAPES = [
  ['', 'a', '!'],
  ['', '1', 'x'],
  ['', 'a.', '@'],
  ['"', '\\ ', '@example.org'],
  ['a', ' ', 'b,1'],
  ['http://', 'a:', '['],
  ['v1', '1.', '/'],
  ['', '[', ''],
  ['1', ',000', ','],
  ['‰', '12', 'Š'],
  ['e', '\u0301', ''],
  ['<svg ', '<svg a="', ''],
]
