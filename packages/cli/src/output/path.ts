import { relative } from 'node:path'

/** A path as it is formatPath: from the working directory, with forward slashes. */
export function formatPath(file: string): string {
  return relative('.', file).replaceAll('\\', '/')
}
