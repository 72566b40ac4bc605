import { type Dirent, readdirSync } from 'node:fs'
import { join } from 'node:path'
import { isSkippedName } from '@pagewright/core'
import { isFile } from '@pagewright/templates'

/** Lists the files under a folder. It passes over what cannot be read, such as the data of a database in a container. */
export function listFilesLeniently(dir: string): string[] {
  return readEntries(dir).flatMap((entry) => {
    const path = join(dir, entry.name)
    if (isSkippedName(entry.name)) return []
    if (entry.isDirectory()) return listFilesLeniently(path)
    return entry.isFile() || isFile(path) ? path : []
  })
}

function readEntries(dir: string): Dirent[] {
  try {
    return readdirSync(dir, { withFileTypes: true })
  } catch {
    return []
  }
}
