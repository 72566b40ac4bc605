import {
  accessSync,
  chmodSync,
  constants,
  readFileSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs'
import { basename, dirname, join } from 'node:path'
import { UsageError } from '@pagewright/core/tools'

const ENCODERS = ['', '\uFEFF'].flatMap((mark) => [
  (text: string) => Buffer.from(mark + text),
  (text: string) => Buffer.from(mark + text, 'utf16le'),
  (text: string) => Buffer.from(mark + text, 'utf16le').swap16(),
])

/** Keeps the file's encoding, byte-order mark and permissions. A reader sees the old text or the new one, never a part. */
export function replaceText(path: string, before: string, after: string): void {
  const file = realpathSync(path)
  accessSync(file, constants.W_OK)
  const bytes = readFileSync(file)
  const encode = ENCODERS.find((each) => each(before).equals(bytes))
  if (encode === undefined)
    throw new UsageError('The file has changed since it was read, or has bytes that are not text.')
  const temporary = join(dirname(file), `.${basename(file)}.${process.pid}`)
  try {
    writeFileSync(temporary, encode(after), { mode: 0o600 })
    chmodSync(temporary, statSync(file).mode)
    renameSync(temporary, file)
  } finally {
    rmSync(temporary, { force: true })
  }
}
