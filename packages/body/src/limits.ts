import { constants } from 'node:buffer'
import { inspect } from 'node:util'
import { parseSize } from '@pagewright/core'
import { OptionError } from './errors.ts'

/** A size is a number of bytes, or text such as `'512KB'` or `'1.5GB'`, where 1 KB is 1,024 bytes. */
export interface BodyLimits {
  /** The size of a body, apart from its files. Default: the app's `bodyLimit`, which is 1 MB. */
  bodySize?: number | string
  /** The number of fields in a form. Default 10,000. */
  fields?: number
  /** How deep data may nest: the pairs of brackets in a field's name, or the levels under an XML root. Default 16. */
  depth?: number
  /** The size of one file. Default 25 MB. */
  fileSize?: number | string
  /** The number of files. Default 20. */
  files?: number
  /** The size of a whole multipart body. Default 100 MB. */
  uploadSize?: number | string
  /** How much of the files that are over a limit is read and thrown away, so that their form can be shown again. Default 250 MB. */
  discardSize?: number | string
}

export type Limits = Record<keyof BodyLimits, number>

const UNITS = ['B', 'KB', 'MB', 'GB', 'TB']
const MB = 1024 ** 2

export const DEFAULT_LIMITS: Limits = {
  bodySize: MB,
  fields: 10_000,
  depth: 16,
  fileSize: 25 * MB,
  files: 20,
  uploadSize: 100 * MB,
  discardSize: 250 * MB,
}

/** Deeper data would overflow the stack of code that walks it, `JSON.stringify` included. */
export const MAX_DEPTH = 500

/**
 * The highest value that each limit can have. Node cannot hold a longer string or `File`, so a larger body gets a 413
 * and not a 500.
 */
const CEILINGS: Partial<Limits> = {
  bodySize: constants.MAX_STRING_LENGTH,
  fileSize: constants.MAX_LENGTH - 1,
  depth: MAX_DEPTH,
}

/**
 * Checks the given limits, and converts them to numbers. `label` returns an option's full name for an error message.
 */
export function readLimits(given: BodyLimits, label: (name: string) => string): Partial<Limits> {
  const limits: Partial<Limits> = {}
  for (const [name, value] of Object.entries(given) as [keyof Limits, unknown][]) {
    if (!Object.hasOwn(DEFAULT_LIMITS, name)) {
      throw new OptionError(label(name), `does not exist. The limits are: ${Object.keys(DEFAULT_LIMITS).join(', ')}.`)
    }
    if (value === undefined) continue

    const isSize = name.endsWith('Size')
    const limit = isSize && typeof value === 'string' ? parseSize(value) : value
    if (typeof limit !== 'number' || limit < 0 || Math.floor(limit) !== limit) {
      const expected = isSize ? "a number of bytes or a size such as '25MB'" : 'a whole number'
      throw new OptionError(label(name), `must be ${expected}, not ${inspect(value)}.`)
    }
    limits[name] = Math.min(limit, CEILINGS[name] ?? limit)
  }
  return limits
}

/** Formats a size in the largest unit that keeps it exact. */
export function formatSize(bytes: number): string {
  const power = UNITS.findLastIndex((_, power) => bytes % 1024 ** power === 0)
  return bytes === 0 || power === 0 ? `${bytes} bytes` : `${bytes / 1024 ** power} ${UNITS[power]}`
}
