import type { FileDescription } from './description.ts'
import { Field, type Input, isBlankText, type Reading } from './field.ts'

/** Browsers send a file input that was left alone as a file with no name and no bytes. */
export function isEmptyUpload(raw: unknown): boolean {
  return raw instanceof File && raw.name === '' && raw.size === 0
}

export class FileField extends Field<FileDescription> {
  /** A stored file cannot be shown, so an input that was left alone must not clear it. */
  protected override convert(raw: unknown, reading: Reading): unknown {
    return isBlankText(raw) || isEmptyUpload(raw) ? this.readBlank(undefined, reading) : raw
  }

  override format(): undefined {
    return undefined
  }

  override chooseInput(): Input {
    return { type: 'file', constraints: { accept: this.description.mediaTypes?.join(',') } }
  }

  override measureUsage(raw: unknown, isPost: boolean): number {
    return super.measureUsage(isEmptyUpload(raw) ? undefined : raw, isPost)
  }
}
