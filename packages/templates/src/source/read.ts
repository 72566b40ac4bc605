import { findBuild, readTextFile } from '@pagewright/core'
import { EncodingError } from '../errors.ts'

export function readText(file: string): string {
  const createError = (line: number) => Object.assign(new EncodingError(file, line), { file, line })
  return readTextFile(file, createError, findBuild()?.readFile?.(file))
}
