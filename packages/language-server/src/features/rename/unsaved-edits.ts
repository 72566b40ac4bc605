// An editor applies a rename to its buffers, and some do not tell the server of those that hold scripts. A second rename
// would then put its edits in the wrong places.
import { formatPath } from '@pagewright/core/tools'
import type { Files } from '../../files/files.ts'
import { type Edit, refuse } from './renaming.ts'

interface LastRename {
  /** An open template, which shows whether the editor has applied the rename. */
  readonly template: string
  readonly newName: string
  /** Of each file that it changed. */
  readonly versions: ReadonlyMap<string, string>
}

const lastRenames = new WeakMap<Files, LastRename>()

export function rememberEdits(files: Files, template: string, newName: string, edits: readonly Edit[]): void {
  lastRenames.set(files, {
    template,
    newName,
    versions: new Map(edits.map(({ file }) => [file, files.getVersion(file)])),
  })
}

export function checkSaved(files: Files): void {
  const last = lastRenames.get(files)
  if (last === undefined) return
  const { template, newName, versions } = last
  const isApplied =
    files.getVersion(template) !== versions.get(template) &&
    files
      .read(template)
      ?.split(/[^\p{ID_Continue}$]+/u)
      .includes(newName)
  if (!isApplied) return
  const unsaved = [...versions].filter(
    ([file, version]) => files.getVersion(file) === version && !files.documents.findOpen(file),
  )
  if (unsaved.length > 0)
    refuse(`Save ${unsaved.map(([file]) => formatPath(file)).join(', ')} first, which the last rename has changed.`)
}
