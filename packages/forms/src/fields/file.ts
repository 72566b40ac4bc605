import type { SchemaIssue } from '@pagewright/core'
import { type Constraint, dropChoicesUnless, listBeforeChange } from './constraints.ts'
import type { Modifiers } from './description.ts'
import { Field, type Input, isBlankText, type Reading } from './field.ts'
import type { Kind } from './kind.ts'
import { type ReadResult, UNREADABLE, type ValueField } from './value-field.ts'

export interface FileDescription extends Modifiers {
  readonly kind: 'file'
  readonly mediaTypes?: readonly string[] | undefined
  readonly checkSize?: ((file: File) => SchemaIssue | undefined) | undefined
}

declare module './description.ts' {
  interface Descriptions {
    file: FileDescription
  }
}

/** Browsers send a file input that was left alone as a file with no name and no bytes. */
export function isEmptyUpload(raw: unknown): boolean {
  return raw instanceof File && raw.name === '' && raw.size === 0
}

export class FileField extends Field<FileDescription> implements ValueField<File> {
  static readonly kind: Kind<FileDescription> = {
    name: 'file',
    control: 'file',
    mayBeCheckbox: 'always',
    formatsUnion: false,
    samples: undefined,
    constrain(description, constraints) {
      const stated = listBeforeChange(description, constraints)
      const mediaTypes = stated.find((each) => each.is === 'mediaTypes')?.value
      const checkSize = stated.find((each) => each.is === 'maxBytes')?.check
      return { ...description, ...(mediaTypes && { mediaTypes }), ...(checkSize && { checkSize }) }
    },
  }

  /** A stored file cannot be shown, so an input that was left alone must not clear it. */
  protected override convert(raw: unknown, reading: Reading): unknown {
    return isBlankText(raw) || isEmptyUpload(raw) ? this.readBlank(undefined, reading) : raw
  }

  parse(): undefined {
    return undefined
  }

  format(): undefined {
    return undefined
  }

  chooseInput(): Input {
    return { type: 'file', constraints: { accept: this.description.mediaTypes?.join(',') } }
  }

  override measureUsage(raw: unknown, isPost: boolean): number {
    return super.measureUsage(isEmptyUpload(raw) ? undefined : raw, isPost)
  }

  readValue(raw: unknown): ReadResult<File> {
    return isBlankText(raw) || isEmptyUpload(raw) ? undefined : raw instanceof File ? raw : UNREADABLE
  }

  selectConstraints(stated: readonly Constraint[]): readonly Constraint[] {
    return dropChoicesUnless('string', stated).filter(({ is }) => is === 'mediaTypes' || is === 'choices')
  }

  toJsonSchema(): Record<string, unknown> {
    return { type: 'string', format: 'binary' }
  }
}
