import { createHash } from 'node:crypto'
import { openAsBlob, rmSync } from 'node:fs'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { gzipSync } from 'node:zlib'
import { expect, test } from 'vitest'
import { folderWith } from '../../../test/support/files.js'
import * as v from '../src/index.ts'
import { codesOf, faultsOf, messagesOf, png, upload, verdicts } from './support.js'

const picture = png(30, 20)
const svg = '<?xml version="1.0"?><svg xmlns="http://www.w3.org/2000/svg" width="30" height="20"></svg>'
const digest = (algorithm, content) => createHash(algorithm).update(content).digest('hex')
const utf16 = (text) => Buffer.from(`\ufeff${text}`, 'utf16le')

/** The header of a JPEG of 30 by 20, after `metadata`. */
const jpeg = (metadata) => upload(Buffer.from(`ffd8${metadata}ffc0000b080014001e01011100ffd9`, 'hex'))
const TURNED = 'ffe100224578696600004d4d002a00000008000101120003000000010006000000000000'
const BULKY = `ffe2ffff${'00'.repeat(0xfffd)}`.repeat(3)

/** A TIFF of 30 by 20, whose directory comes after `pixels` bytes. */
function tiff(pixels) {
  const header = Buffer.from('4d4d002a00000000', 'hex')
  header.writeUInt32BE(header.length + pixels, 4)
  const directory = [
    '0003',
    '0100000300000001001e0000',
    '010100030000000100140000',
    '010200030000000100080000',
    '00000000',
  ]
  return upload(Buffer.concat([header, Buffer.alloc(pixels), Buffer.from(directory.join(''), 'hex')]))
}

test('a File, a path and a file: URL get the same verdicts', async () => {
  const path = join(folderWith({ 'a.png': picture }), 'a.png')
  const rule = v.chain(
    v.fileSize('1kB'),
    v.fileExtension('png'),
    v.isImage(),
    v.imageSize({ maxWidth: 29 }),
    v.fileMd5(digest('md5', picture)),
    v.fileExists(),
  )
  for (const value of [upload(picture, 'a.png'), path, pathToFileURL(path)]) {
    expect(codesOf(await rule.validate(value))).toEqual(['fileImageSizeWidthTooBig'])
  }
})

test('a string from a visitor is never a path', async () => {
  const dir = folderWith({ 'a.png': picture })
  for (const sent of [join(dir, 'a.png'), pathToFileURL(join(dir, 'a.png')).href]) {
    expect(faultsOf(await v.form({ a: v.file(v.isImage()) }).validate({ a: sent }))).toEqual([
      'a fileUploadFileErrorAttack',
    ])
    for (const rule of [
      v.isImage(),
      v.fileSize('1MB'),
      v.fileExists(),
      v.filesSize('1MB'),
      v.explode({ validator: v.fileExists() }),
    ]) {
      expect((await v.form({ a: v.text(rule) }).validate({ a: sent })).valid).toBe(false)
      expect((await rule['~standard'].validate(sent)).issues).toHaveLength(1)
    }
  }
})

test('a missing file, a folder and a file that vanishes are issues', async () => {
  const dir = folderWith({ gone: 'abc' })
  const gone = new File([await openAsBlob(join(dir, 'gone'))], 'gone')
  rmSync(join(dir, 'gone'))
  for (const value of [dir, join(dir, 'none'), 'a\0b', gone])
    expect(codesOf(await v.fileCrc32('0').validate(value))).toEqual(['fileCrc32NotFound'])
})

verdicts('fileSize counts 1,024 to the kB', v.fileSize({ min: 1, max: '1.5 kB' }), {
  valid: [upload('a'.repeat(1536))],
  fileSizeTooBig: [upload('a'.repeat(1537))],
  fileSizeTooSmall: [upload('')],
  fileSizeNotFound: [{ size: 1, name: 'a' }],
})
test('sizes in messages have units unless useByteString is off', () => {
  const messages = (options) =>
    messagesOf(v.fileSize({ max: 2048, message: '%size% > %max%', ...options }).validate(upload('a'.repeat(2560))))
  expect([...messages(), ...messages({ useByteString: false })]).toEqual(['2.5 kB > 2 kB', '2560 > 2048'])
})
verdicts('filesSize adds sizes up', v.filesSize({ max: 3 }), {
  valid: [[upload('ab'), upload('c')]],
  fileFilesSizeTooBig: [[upload('ab'), upload('cd')]],
  fileFilesSizeNotReadable: [[1]],
})
verdicts('fileCount counts files', v.fileCount({ min: 1, max: 2 }), {
  valid: [upload('a')],
  fileCountTooFew: [[]],
  fileCountTooMany: [Array(3).fill(upload('a'))],
})

verdicts('fileExtension reads the end of the name', v.fileExtension('png, .tar.gz'), {
  valid: [upload('', 'A.PNG'), upload('', 'a.tar.gz')],
  fileExtensionFalse: [upload('', 'png'), upload('', 'a.png.exe'), upload('', 'a.gz'), upload('', 'a.exe\0.png')],
})
verdicts(
  'fileExtension can mind case, and need no file',
  v.fileExtension({ extension: ['png'], case: true, allowNonExistentFile: true }),
  { valid: ['none.png'], fileExtensionFalse: ['none.PNG'] },
)
verdicts('fileExcludeExtension reads a name as Windows would save it', v.fileExcludeExtension('exe'), {
  valid: [upload('', 'readme')],
  fileExcludeExtensionFalse: [upload('', 'a.EXE'), upload('', 'a.exe. ')],
})

verdicts('isImage believes the content and not the client', v.isImage(), {
  valid: [upload(picture, 'a.txt', 'text/plain'), jpeg('')],
  fileIsImageFalseType: [
    upload('<script>', 'a.png', 'image/png'),
    upload(svg),
    upload('BMW,3\n'),
    upload('GIF89a is a format'),
  ],
  fileIsImageNotDetected: [upload('')],
})
verdicts('isImage takes SVG when asked to', v.isImage(['image/svg+xml', 'image/jpg']), {
  valid: [upload(svg), jpeg('')],
  fileIsImageFalseType: [upload(picture)],
})
verdicts('text is recognised in the encodings that spreadsheets write', v.fileMimeType('text/csv'), {
  valid: [upload('a,b\n'), upload('\ufeffa;b\r\n'), upload(utf16('a\tb')), upload(Buffer.from('Grüße', 'latin1'))],
  fileMimeTypeFalse: [upload('<!DOCTYPE html><p>'), upload('%PDF-1.7\n'), upload('{"a":1}'), upload(picture)],
})
verdicts(
  'the claim of the client counts only for unknown content, and only by option',
  v.fileMimeType({ mimeType: 'application/x-own', enableHeaderCheck: true }),
  {
    valid: [upload('\x01\x02\x03', 'a', 'application/x-own')],
    fileMimeTypeFalse: [upload(picture, 'a', 'application/x-own')],
  },
)
verdicts('fileExcludeMimeType takes groups', v.fileExcludeMimeType('image/*,text/html'), {
  valid: [upload('plain')],
  fileExcludeMimeTypeFalse: [upload(svg), upload(utf16('<html>')), upload('<!-- a --><div>')],
})
verdicts('isCompressed knows archives', v.isCompressed(), {
  valid: [upload(gzipSync('a'))],
  fileIsCompressedFalseType: [upload(picture, 'a.zip')],
})

verdicts(
  'imageSize measures an image as it is displayed',
  v.imageSize({ minWidth: 30, maxWidth: 30, minHeight: 20, maxHeight: 20 }),
  {
    valid: [upload(picture), upload(svg), jpeg(BULKY), tiff(600), tiff(5_000_000)],
    fileImageSizeWidthTooSmall: [jpeg(TURNED)],
    fileImageSizeHeightTooBig: [upload(png(30, 21))],
    fileImageSizeHeightTooSmall: [upload(png(30, 19))],
    fileImageSizeNotDetected: [upload('text'), upload(picture.subarray(0, 12))],
  },
)

verdicts('fileCrc32 is the CRC of ZIP', v.fileCrc32(['1', 'CBF43926']), {
  valid: [upload('123456789')],
  fileCrc32DoesNotMatch: [upload('12345678')],
})
verdicts('fileSha1 compares digests', v.fileSha1(digest('sha1', 'a')), {
  valid: [upload('a')],
  fileSha1DoesNotMatch: [upload('b')],
})

test('a large file is read in slices', async () => {
  const content = 'wörter '.repeat(400_000)
  const slices = []
  class Watched extends File {
    slice(start, end) {
      slices.push(end - start)
      return super.slice(start, end)
    }
    arrayBuffer = undefined
    text = undefined
  }
  const rule = v.chain(
    v.fileHash({ algorithm: 'sha256', hash: digest('sha256', content) }),
    v.fileWordCount({ min: 400_000, max: 400_000 }),
    v.fileMimeType('text'),
  )
  expect(codesOf(await rule.validate(new Watched([content], 'a')))).toEqual([])
  expect(Math.max(...slices)).toBeLessThan(content.length / 10)
})

const sentence = 'Grüße — it’s well-known,\r\nright?'
verdicts('fileWordCount gives one count in any encoding', v.fileWordCount({ min: 4, max: 4 }), {
  valid: [
    upload(sentence),
    upload(`\ufeff${sentence}`),
    upload(utf16(sentence)),
    upload(utf16(sentence).swap16()),
    upload(Buffer.from('Grüße an die Tür', 'latin1')),
  ],
  fileWordCountTooLess: [upload('')],
  fileWordCountTooMuch: [upload('a b c d e')],
})

test('fileExists wants every folder, fileNotExists none, and neither looks outside', () => {
  const dir = folderWith({ 'a/both': '', 'b/both': '', 'a/one': '', secret: '' })
  const directory = [join(dir, 'a'), pathToFileURL(join(dir, 'b'))]
  const passing = (rule) =>
    ['both', 'one', 'none', '../secret', upload('', '../both')].map((name) => rule.validate(name).valid)
  expect(passing(v.fileExists({ directory }))).toEqual([true, false, false, false, true])
  expect(passing(v.fileNotExists({ directory }))).toEqual([false, false, true, false, false])
})

verdicts('fileUploadFile wants an upload', v.fileUploadFile(), {
  valid: [upload('')],
  fileUploadFileErrorNoFile: [undefined, upload('', '')],
  fileUploadFileErrorAttack: ['a.txt'],
})
verdicts('fileUpload finds uploads by name', v.fileUpload({ files: { cv: upload('a'), name: 'Ada' } }), {
  valid: ['cv', [upload('a')]],
  fileUploadErrorFileNotFound: ['photo'],
  fileUploadErrorAttack: ['name'],
  fileUploadErrorNoFile: [[]],
})
