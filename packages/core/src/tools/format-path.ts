import { relative } from 'node:path'

/** Formats a path for output: relative to the working directory, with forward slashes. */
export function formatPath(file: string): string {
  return relative('.', file).replaceAll('\\', '/')
}
