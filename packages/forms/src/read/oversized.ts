// A file that was over a limit of the body plugin arrives as a stand-in, which has its size and cannot be read. The form is
// always refused, with the schema's own message at that field if the schema has one.
import {
  formatFieldName,
  getIssuePath,
  isPlainObject,
  MAX_ISSUES,
  type MaybePromise,
  type Oversize,
  type SchemaIssue,
  type SchemaResult,
} from '@pagewright/core'
import type { Path } from '../fields/field.ts'
import { findPhrasebook } from '../wording/phrasebook.ts'

export interface StandIn {
  readonly file: File
  readonly oversize: Oversize
  /** The path of its control, which for a list of files is that of the list. */
  readonly path: Path
}

/** The codes of the issues that are about how large or how many the files are: Zod's, Valibot's and our own. */
const SIZE_CODES = /^(too_big|max_size|max_length|file(Files)?SizeTooBig|fileCountTooMany)$/

/** Names a limit in the visitor's language. */
export function explainOversize({ limit, max }: Oversize, request: object | undefined): string {
  const book = findPhrasebook(request)
  if (limit === 'files') return book.say('manyFiles', { max: book.writeNumber(max) })
  return book.say(limit === 'fileSize' ? 'fileBig' : 'filesBig', { max: book.writeSize(max) })
}

/** Finds the stand-ins in what was sent. `withoutFiles` is a copy that has text in their places, which no rule will try to read. */
export function findStandIns(input: unknown, oversized: ReadonlyMap<unknown, Oversize>) {
  const standIns: StandIn[] = []
  function visit(value: unknown, path: Path): unknown {
    if (Array.isArray(value)) return value.map((each, index) => visit(each, [...path, index]))
    if (isPlainObject(value))
      return Object.fromEntries(Object.entries(value).map(([key, each]) => [key, visit(each, [...path, key])]))
    const oversize = oversized.get(value)
    if (oversize === undefined) return value
    standIns.push({ file: value as File, oversize, path: toControlPath(path) })
    return 'oversized'
  }
  const withoutFiles = visit(input, [])
  return { standIns, withoutFiles }
}

export interface OversizedPost {
  readonly input: unknown
  readonly withoutFiles: unknown
  readonly standIns: readonly StandIn[]
  readonly request: object | undefined
  validate(input: unknown): MaybePromise<SchemaResult<unknown>>
  /** The issue from the schema's rule for the size of this file, when that rule runs alone. */
  checkSize(standIn: StandIn): SchemaIssue | undefined
}

export async function refuseOversized(post: OversizedPost): Promise<SchemaResult<never>> {
  async function tryToValidate(input: unknown): Promise<readonly SchemaIssue[] | undefined> {
    try {
      return (await post.validate(input)).issues ?? []
    } catch {
      // Most likely a rule has read a stand-in. Any other error comes up again once the visitor sends a smaller file.
      return undefined
    }
  }
  const whole = await tryToValidate(post.input)
  const found = whole ?? (await tryToValidate(post.withoutFiles)) ?? []

  // A rule that could not read its file may say anything, such as that the file is no image.
  const unread = post.standIns.filter(({ oversize }) => whole === undefined || oversize.wasRead)
  const unreadNames = new Set(unread.map(({ path }) => formatFieldName(path)))
  const issues = found.filter((issue) => !unreadNames.has(getControlName(issue)) || isAboutSize(issue))

  const refused = new Set(issues.map(getControlName))
  const added: SchemaIssue[] = []
  for (const standIn of post.standIns) {
    const { path, oversize } = standIn
    if (refused.has(formatFieldName(path))) continue
    refused.add(formatFieldName(path))
    added.push(post.checkSize(standIn) ?? { message: explainOversize(oversize, post.request), path })
  }
  return { issues: [...issues, ...added].slice(-MAX_ISSUES) }
}

const toControlPath = (path: Path): Path => (typeof path.at(-1) === 'number' ? path.slice(0, -1) : path)
const getControlName = (issue: SchemaIssue) => formatFieldName(toControlPath(getIssuePath(issue)))

function isAboutSize(issue: SchemaIssue): boolean {
  const { code, type } = issue as { code?: unknown; type?: unknown }
  return SIZE_CODES.test(String(code ?? type))
}
