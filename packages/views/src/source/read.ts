import { readTextFile } from '@pagewright/core'
import { EncodingError } from '../errors.ts'

export function readText(file: string): string {
  return readTextFile(file, (line) => Object.assign(new EncodingError(file, line), { file, line }))
}
