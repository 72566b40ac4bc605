import { defineAsyncRule } from '../../define/define-rule.ts'
import { en } from '../../messages/en.ts'
import { flag } from '../../options/option.ts'
import { detectType, UNKNOWN_TYPE } from './detect-type.ts'
import { createContentTest } from './file-input.ts'
import { type Names, namesOption, parseNames } from './names.ts'

const ARCHIVES = [
  ...['zip', 'gzip', 'zstd', 'java-archive', 'vnd.ms-cab-compressed'],
  ...['tar', 'bzip2', 'xz', 'lzip', 'lz4', 'compress', 'cpio', 'arj', 'unix-archive'].map((name) => `x-${name}`),
  ...['7z', 'rar', 'lzh', 'ace'].map((name) => `x-${name}-compressed`),
].map((subtype) => `application/${subtype}`)

/** Other names in use for a type that is detected. */
const SYNONYMS = new Map([
  ['image/jpeg', ['image/jpg', 'image/pjpeg']],
  ['image/apng', ['image/png']],
  ['image/x-icon', ['image/vnd.microsoft.icon']],
  ['application/xml', ['text/xml']],
  ['application/zip', ['application/x-zip-compressed']],
  ['application/gzip', ['application/x-gzip']],
  ['application/x-rar-compressed', ['application/vnd.rar']],
  ['audio/wav', ['audio/x-wav']],
])

/** These types cannot be told from plain text by their content. */
const PLAIN_TEXT = ['text/csv', 'text/tab-separated-values', 'text/markdown']

const mimeType = namesOption('media types or groups such as "image"', (name) =>
  /^[\w.+-]+(?:\/(?:[\w.+-]+|\*))?$/.test(name),
)
const enableHeaderCheck = flag.or(false)

function isAmong(type: string, patterns: readonly string[]): boolean {
  const names = [type, ...(SYNONYMS.get(type) ?? []), ...type.split('/')]
  return patterns.some((pattern) => names.includes(pattern))
}

function parseTypePatterns(types: Names): string[] {
  return parseNames(types).map((name) => name.toLowerCase().replace(/\/\*$/, ''))
}

/** One type, or one group, that covers all the patterns. */
function findCommonType(patterns: readonly string[]): string | undefined {
  if (patterns.length === 1 && patterns[0]?.includes('/')) return patterns[0]
  const groups = new Set(patterns.map((pattern) => pattern.split('/')[0]))
  return ['image', 'audio', 'video', 'text']
    .filter((group) => groups.size === 1 && groups.has(group))
    .map((group) => `${group}/*`)[0]
}

interface Codes<Code> {
  readonly unreadable: Code
  readonly undetected: Code
  readonly wrong: Code
}

function createTypeTest<const Code extends string>(
  codes: Codes<Code>,
  trustsHeader: boolean,
  accepts: (type: string) => boolean,
) {
  return createContentTest(codes.unreadable, async (content, { claimedType }) => {
    const detected = await detectType(content)
    const type = detected === UNKNOWN_TYPE && trustsHeader ? claimedType.split(';')[0] || detected : detected
    if (type === undefined) return codes.undetected
    return accepts(type) ? undefined : { code: codes.wrong, tokens: { type } }
  })
}

function createAllowListTest<const Code extends string>(
  codes: Codes<Code>,
  types: Names,
  trustsHeader: boolean,
  except?: string,
) {
  const patterns = parseTypePatterns(types)
  const allowed = patterns.some((pattern) => PLAIN_TEXT.includes(pattern)) ? [...patterns, 'text/plain'] : patterns
  const common = findCommonType(patterns)
  return {
    constraints: common === undefined ? [] : ([{ is: 'mediaTypes', value: [common] }] as const),
    test: createTypeTest(codes, trustsHeader, (type) => type !== except && isAmong(type, allowed)),
  }
}

/**
 * A file whose content has one of the types. Plain text also passes as CSV, TSV or Markdown. With `enableHeaderCheck`,
 * the type that the client declares is used for binary content that is not recognised.
 */
export const fileMimeType = defineAsyncRule({
  name: 'File\\MimeType',
  options: { mimeType: mimeType.required(), enableHeaderCheck },
  main: 'mimeType',
  messages: {
    fileMimeTypeNotReadable: en.fileUnreadable,
    fileMimeTypeNotDetected: en.fileEmpty,
    fileMimeTypeFalse: en.fileType,
  },
  tokens: ['type'],
  create: ({ mimeType, enableHeaderCheck }) =>
    createAllowListTest(
      { unreadable: 'fileMimeTypeNotReadable', undetected: 'fileMimeTypeNotDetected', wrong: 'fileMimeTypeFalse' },
      mimeType,
      enableHeaderCheck,
    ),
})

/** A file whose content is of none of the types. */
export const fileExcludeMimeType = defineAsyncRule({
  name: 'File\\ExcludeMimeType',
  options: { mimeType: mimeType.required(), enableHeaderCheck },
  main: 'mimeType',
  messages: {
    fileExcludeMimeTypeNotReadable: en.fileUnreadable,
    fileExcludeMimeTypeNotDetected: en.fileEmpty,
    fileExcludeMimeTypeFalse: en.fileType,
  },
  tokens: ['type'],
  create({ mimeType, enableHeaderCheck }) {
    const patterns = parseTypePatterns(mimeType)
    const codes = {
      unreadable: 'fileExcludeMimeTypeNotReadable',
      undetected: 'fileExcludeMimeTypeNotDetected',
      wrong: 'fileExcludeMimeTypeFalse',
    } as const
    return { test: createTypeTest(codes, enableHeaderCheck, (type) => !isAmong(type, patterns)) }
  },
})

/** A file whose content is an image. SVG can hold scripts, so it passes only if you allow it in `mimeType`. */
export const fileIsImage = defineAsyncRule({
  name: 'File\\IsImage',
  options: { mimeType, enableHeaderCheck },
  main: 'mimeType',
  messages: {
    fileIsImageNotReadable: en.fileUnreadable,
    fileIsImageNotDetected: en.fileEmpty,
    fileIsImageFalseType: en.image,
  },
  tokens: ['type'],
  create: ({ mimeType, enableHeaderCheck }) =>
    createAllowListTest(
      { unreadable: 'fileIsImageNotReadable', undetected: 'fileIsImageNotDetected', wrong: 'fileIsImageFalseType' },
      mimeType ?? 'image',
      enableHeaderCheck,
      mimeType === undefined ? 'image/svg+xml' : undefined,
    ),
})

/**
 * A file whose content is an archive or is compressed: ZIP, gzip, tar, 7z, RAR and others. `mimeType` replaces that
 * list.
 */
export const fileIsCompressed = defineAsyncRule({
  name: 'File\\IsCompressed',
  options: { mimeType, enableHeaderCheck },
  main: 'mimeType',
  messages: {
    fileIsCompressedNotReadable: en.fileUnreadable,
    fileIsCompressedNotDetected: en.fileEmpty,
    fileIsCompressedFalseType: en.archive,
  },
  tokens: ['type'],
  create: ({ mimeType = ARCHIVES, enableHeaderCheck }) =>
    createAllowListTest(
      {
        unreadable: 'fileIsCompressedNotReadable',
        undetected: 'fileIsCompressedNotDetected',
        wrong: 'fileIsCompressedFalseType',
      },
      mimeType,
      enableHeaderCheck,
    ),
})
