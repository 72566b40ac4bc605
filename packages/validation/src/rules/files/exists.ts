import { basename, isAbsolute, join, resolve, win32 } from 'node:path'
import { fileURLToPath } from 'node:url'
import { toArray } from '@pagewright/core'
import { defineRule } from '../../define/define-rule.ts'
import { en } from '../../messages/en.ts'
import { Option } from '../../options/option.ts'
import type { Source } from '../../validator/check.ts'
import { pathOf, statOf } from './file-input.ts'
import { namesOf } from './names.ts'

type Folders = string | URL | readonly (string | URL)[]

const directory = new Option<Folders>('folders, in a list or with commas between', (value) =>
  toArray(value).every(
    (entry) => (typeof entry === 'string' && entry !== '') || (entry instanceof URL && entry.protocol === 'file:'),
  ),
)

function foldersOf(given: Folders = []): string[] {
  const entries = typeof given === 'string' ? namesOf(given) : toArray(given)
  return entries.map((entry) => (String(entry).startsWith('file:') ? fileURLToPath(entry) : resolve(entry as string)))
}

/** The name to look for inside a folder. It never leads out of it. */
function nameOf(value: unknown, source: Source): string | undefined {
  // The Windows flavour cuts at both kinds of slash.
  const path = value instanceof File ? win32.basename(value.name) : pathOf(value, source)
  if (!path || path === '.' || path.includes('\0') || path.split(/[\\/]/).includes('..')) return undefined
  return isAbsolute(path) ? basename(path) : path
}

/** Whether the file is there, for each place that counts. */
function presenceOf(value: unknown, source: Source, folders: string[]): boolean[] | undefined {
  if (folders.length > 0) {
    const name = nameOf(value, source)
    return name === undefined ? undefined : folders.map((folder) => statOf(join(folder, name)) !== undefined)
  }
  const path = pathOf(value, source)
  return path === undefined ? (value instanceof Blob ? [true] : undefined) : [statOf(path) !== undefined]
}

/** A file of this name is in every `directory`. With no `directory`, the path itself exists. */
export const fileExists = defineRule({
  name: 'File\\Exists',
  options: { directory },
  main: 'directory',
  messages: { fileExistsDoesNotExist: en.fileMissing },
  create({ directory }) {
    const folders = foldersOf(directory)
    return {
      test: (value, _context, source) =>
        presenceOf(value, source, folders)?.every(Boolean) ? undefined : 'fileExistsDoesNotExist',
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
    const folders = foldersOf(directory)
    return {
      test: (value, _context, source) =>
        presenceOf(value, source, folders)?.includes(true) === false ? undefined : 'fileNotExistsDoesExist',
    }
  },
})
