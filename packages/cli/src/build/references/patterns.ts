// A pattern is a path that may have parts which are not known until the code runs.
import { existsSync, statSync } from 'node:fs'
import { dirname, resolve } from 'node:path'
import { isSkippedName, isWithin } from '@pagewright/core'
import { walk } from '../../files/walk.ts'
import { UNKNOWN } from './paths.ts'

/** Returns the file or folder that holds everything which an absolute pattern can match. */
export function findPatternRoot(pattern: string): string {
  const [start = '', ...rest] = pattern.split(UNKNOWN)
  return resolve(rest.length > 0 ? dirname(`${start}x`) : start)
}

export function toRegExp(pattern: string): RegExp {
  const parts = pattern.split(UNKNOWN).map((part) => part.replace(/[^\w\s]/g, (char) => `\\${char}`))
  return new RegExp(`^${parts.join('.*')}$`, 's')
}

/** Lists the files in a folder. By default only the top of the app's own folder is listed, because that folder has everything. */
export function listFilesIn(
  dir: string,
  isExcluded: (path: string) => boolean,
  isDeep = !isWithin(dir, process.cwd()),
): string[] {
  if (!existsSync(dir) || !statSync(dir).isDirectory()) return []
  return walk(dir, (path, name) => !isSkippedName(name) && !isExcluded(path) && (isDeep || statSync(path).isFile()))
}
