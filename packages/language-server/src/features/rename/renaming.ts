import { listLinesTo, type Project, type Template } from '@pagewright/analysis'
import { formatPath } from '@pagewright/core/tools'
import { LSPErrorCodes, ResponseError } from 'vscode-languageserver'
import type { Place } from '../../files/files.ts'
import type { TypedTemplates } from '../../types/typed-templates.ts'
import type { Handover } from '../data-flow.ts'

/** A rename, as far as TypeScript can follow it. */
export interface Renaming {
  readonly name: string
  readonly newName: string
  readonly project: Project
  readonly typed: TypedTemplates
  readonly handovers: readonly Handover[]
  /** The templates whose data or helpers have the name. There are none for a variable, or for a property of a value. */
  readonly owners: ReadonlySet<Template>
  readonly edits: readonly Edit[]
}

export interface Edit extends Place {
  readonly text: string
}

/** Ends a rename with a message that the editor shows. */
export function refuse(message: string): never {
  throw new ResponseError(LSPErrorCodes.RequestFailed, message)
}

export function formatPlace({ file, text }: { file: string; text: string }, offset: number): string {
  return `${formatPath(file)}:${listLinesTo(text, offset).length}`
}

/** Whether one of these edits is inside a span of a file. */
export function isEdited(edits: readonly Place[], { file, start, end }: Place): boolean {
  return edits.some((edit) => edit.file === file && start <= edit.start && edit.start < end)
}
