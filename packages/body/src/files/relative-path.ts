// What is kept of the name and the path that a client gives for a file.

const SEPARATOR = /[/\\]/
/** Old browsers send the whole path on the visitor's disk, which is no part of a chosen folder. */
const ABSOLUTE = /^(?:[a-z]:)?[/\\]/i
/** Windows ignores dots and spaces at the end of a name, so it could read any of these as `.` or `..`. */
const NAMELESS = /^[. ]*$/

/** Removes control characters, and composes the accents that macOS sends as separate characters. */
const cleanText = (text: string) => text.replace(/\p{Cc}/gu, '').normalize('NFC')

/** Returns a clean name without folders. If no name is left, the file is called "blob", as in `FormData`. */
export function cleanFilename(filename: string): string {
  const name = cleanText(filename).split(SEPARATOR).at(-1)
  return !name || name === '.' || name === '..' ? 'blob' : name
}

/** Keeps the path of a file from a folder where a browser has it, in `webkitRelativePath`. */
export function keepRelativePath(file: File, filename: string): File {
  const path = toSafePath(filename)
  return Object.defineProperty(file, 'webkitRelativePath', { value: path.includes('/') ? path : '' })
}

/**
 * Returns an upload's path in the folder that the visitor chose, such as `photos/2030/a.jpg`, or else its name. The
 * path is never absolute and has no `..`, so it stays inside any folder that you join it to.
 *
 * @example
 * await moveFile(file, join('uploads', batchId, getRelativePath(file)))
 */
export function getRelativePath(file: File): string {
  return toSafePath((file as { webkitRelativePath?: string }).webkitRelativePath || file.name)
}

function toSafePath(filename: string): string {
  const text = cleanText(filename)
  const segments = text.split(SEPARATOR)
  const name = segments.pop() as string
  const folders = ABSOLUTE.test(text) ? [] : segments.filter((folder) => !NAMELESS.test(folder))
  // On Windows, `C:name` is a path on another drive.
  return [...folders, NAMELESS.test(name) ? 'blob' : name].join('/').replace(/^([a-z]):/i, '$1_')
}
