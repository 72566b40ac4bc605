import { basename, isAbsolute, join, resolve, win32 } from 'node:path'
import { fileURLToPath } from 'node:url'
import { toArray } from '@pagewright/core'
import { defineRule } from '../../define/define-rule.ts'
import { en } from '../../messages/en.ts'
import { Option } from '../../options/option.ts'
import type { InputSource } from '../../validator/check.ts'
import { toFilePath, tryStat } from './file-input.ts'
import { parseNames } from './names.ts'

type Folders = string | URL | readonly (string | URL)[]

const directory = new Option<Folders>('folders, in a list or with commas between', (value) =>
  toArray(value).every(
    (entry) => (typeof entry === 'string' && entry !== '') || (entry instanceof URL && entry.protocol === 'file:'),
  ),
)

function resolveFolders(given: Folders = []): string[] {
  const entries = typeof given === 'string' ? parseNames(given) : toArray(given)
  return entries.map((entry) => (String(entry).startsWith('file:') ? fileURLToPath(entry) : resolve(entry as string)))
}

/** The name to look for inside a folder, or `undefined` if it could lead out of the folder. */
function getSafeName(value: unknown, source: InputSource): string | undefined {
  // `win32.basename` treats both kinds of slash as separators.
  const path = value instanceof File ? win32.basename(value.name) : toFilePath(value, source)
  if (!path || path === '.' || path.includes('\0') || path.split(/[\\/]/).includes('..')) return undefined
  return isAbsolute(path) ? basename(path) : path
}

/** Whether the file exists in each of the folders, or at its own path if there are none. */
function checkExistence(value: unknown, source: InputSource, folders: string[]): boolean[] | undefined {
  if (folders.length > 0) {
    const name = getSafeName(value, source)
    return name === undefined ? undefined : folders.map((folder) => tryStat(join(folder, name)) !== undefined)
  }
  const path = toFilePath(value, source)
  return path === undefined ? (value instanceof Blob ? [true] : undefined) : [tryStat(path) !== undefined]
}

/** A file of this name is in every `directory`. With no `directory`, the path itself exists. */
export const fileExists = defineRule({
  name: 'File\\Exists',
  options: { directory },
  main: 'directory',
  messages: { fileExistsDoesNotExist: en.fileMissing },
  create({ directory }) {
    const folders = resolveFolders(directory)
    return {
      test: (value, _context, source) =>
        checkExistence(value, source, folders)?.every(Boolean) ? undefined : 'fileExistsDoesNotExist',
    }
  },
})

/** No `directory` has a file of this name. With no `directory`, the path itself does not exist. */
export const fileNotExists = defineRule({
  name: 'File\\NotExists',
  options: { directory },
  main: 'directory',
  messages: { fileNotExistsDoesExist: en.fileTaken },
  create({ directory }) {
    const folders = resolveFolders(directory)
    return {
      test: (value, _context, source) =>
        checkExistence(value, source, folders)?.includes(true) === false ? undefined : 'fileNotExistsDoesExist',
    }
  },
})
