import { formatSize } from '@pagewright/forms/internal'
import { defineRule } from '../../define/define-rule.ts'
import { en } from '../../messages/en.ts'
import { checkAnyGiven, checkOrder, type RejectOption } from '../../options/checks.ts'
import { count, flag, Option, type ResolvedOptions } from '../../options/option.ts'
import type { InputSource } from '../../validator/check.ts'
import { toFileInput, toFileInputs } from './file-input.ts'

function parseSize(size: unknown): number | undefined {
  if (typeof size !== 'string') return count.accepts(size) ? (size as number) : undefined
  const [, amount, prefix] = /^(\d+(?:\.\d+)?) ?(?:([kmgtpe])i?)?b?$/i.exec(size) ?? []
  return amount === undefined
    ? undefined
    : Math.floor(Number(amount) * 1024 ** (prefix ? 'kmgtpe'.indexOf(prefix.toLowerCase()) + 1 : 0))
}

const size = new Option<number | string>(
  'a number of bytes, or a size such as "2MB" (1 kB is 1,024 bytes)',
  (value) => parseSize(value) !== undefined,
)
const OPTIONS = { min: size, max: size, useByteString: flag.or(true) }

function createSizeTest<const Code extends string>(
  options: ResolvedOptions<typeof OPTIONS>,
  rejectOption: RejectOption,
  codes: { unreadable: Code; small: Code; big: Code },
  measure: (value: unknown, source: InputSource) => number | undefined,
) {
  const [min, max] = [parseSize(options.min), parseSize(options.max)]
  checkAnyGiven(rejectOption, { min, max })
  checkOrder(rejectOption, min, max)
  const write = (bytes: number | undefined) =>
    bytes !== undefined && options.useByteString ? formatSize(bytes) : bytes
  return {
    tokens: { min: write(min), max: write(max) },
    test(value: unknown, _context: unknown, source: InputSource) {
      const bytes = measure(value, source)
      if (bytes === undefined) return codes.unreadable
      const code = bytes < (min ?? 0) ? codes.small : bytes > (max ?? bytes) ? codes.big : undefined
      return code && { code, tokens: { size: write(bytes) } }
    },
  }
}

/** A file whose size is in range. With `useByteString` off, messages give plain bytes. */
export const fileSize = defineRule({
  name: 'File\\Size',
  options: OPTIONS,
  main: 'max',
  positional: ['min', 'max', 'useByteString'],
  messages: { fileSizeNotFound: en.fileUnreadable, fileSizeTooSmall: en.fileSmall, fileSizeTooBig: en.fileBig },
  tokens: ['size'],
  create: (options, rejectOption) =>
    createSizeTest(
      options,
      rejectOption,
      { unreadable: 'fileSizeNotFound', small: 'fileSizeTooSmall', big: 'fileSizeTooBig' },
      (value, source) => toFileInput(value, source)?.size,
    ),
})

/** A list of files, or an object of files by name, whose total size is in range. */
export const fileFilesSize = defineRule({
  name: 'File\\FilesSize',
  options: OPTIONS,
  main: 'max',
  positional: ['min', 'max', 'useByteString'],
  messages: {
    fileFilesSizeNotReadable: en.fileUnreadable,
    fileFilesSizeTooSmall: en.filesSmall,
    fileFilesSizeTooBig: en.filesBig,
  },
  tokens: ['size'],
  create: (options, rejectOption) =>
    createSizeTest(
      options,
      rejectOption,
      { unreadable: 'fileFilesSizeNotReadable', small: 'fileFilesSizeTooSmall', big: 'fileFilesSizeTooBig' },
      (value, source) => toFileInputs(value, source)?.reduce((sum, file) => sum + file.size, 0),
    ),
})

/** A list of `min` to `max` files, or an object of files by name. A single file counts as a list. */
export const fileCount = defineRule({
  name: 'File\\Count',
  options: { min: count, max: count },
  main: 'max',
  positional: ['min', 'max'],
  messages: { fileCountErrorNotArray: en.file, fileCountTooFew: en.fewFiles, fileCountTooMany: en.manyFiles },
  tokens: ['count'],
  create({ min, max }, rejectOption) {
    checkAnyGiven(rejectOption, { min, max })
    checkOrder(rejectOption, min, max)
    return {
      onlyCounts: true,
      constraints: [
        { is: 'minItems', value: min },
        { is: 'maxItems', value: max },
      ],
      test(value, _context, source) {
        const count = toFileInputs(value ?? [], source)?.length
        if (count === undefined) return 'fileCountErrorNotArray'
        if (count < (min ?? 0)) return { code: 'fileCountTooFew', tokens: { count } }
        return count > (max ?? count) ? { code: 'fileCountTooMany', tokens: { count } } : undefined
      },
    }
  },
})
