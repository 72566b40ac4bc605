// What the names in a folder of pages mean, for pages and for the tools. `isSkippedName` applies there too.
import { existsSync } from 'node:fs'

/** The extensions of a code-behind or a guard. */
export const CODE_EXTENSIONS = ['ts', 'js', 'mjs']

export const LAYOUT_STEM = '_layout'
export const GUARD_STEM = '_middleware'
export const NOT_FOUND_STEM = '404'
export const ERROR_STEM = '500'
/** The stems that belong to their folder, and have no URL of their own. */
const SPECIAL_STEMS = [LAYOUT_STEM, NOT_FOUND_STEM, ERROR_STEM] as const
export type SpecialStem = (typeof SPECIAL_STEMS)[number]

/** A name such as `about.ejs` or `about.ejs.ts`. */
export interface PageFileName {
  /** `about` for both. */
  readonly stem: string
  /** `unsupported-code` is a script with an extension that a code-behind cannot have. */
  readonly role: 'template' | 'code' | 'unsupported-code'
}

/** Returns `undefined` for a file that belongs to no page, such as a partial, a backup, a source map or a test. */
export function parsePageFileName(name: string, extensions: readonly string[]): PageFileName | undefined {
  for (const extension of extensions) {
    const at = name.lastIndexOf(`.${extension}`)
    const stem = name.slice(0, at)
    if (at <= 0 || /\.(test|spec)$/.test(stem) || (/^[_~#]/.test(stem) && stem !== LAYOUT_STEM)) continue
    const after = name.slice(at + extension.length + 1)
    const role = after === '' ? 'template' : classifyScript(after)
    if (role !== undefined) return { stem, role }
  }
  return undefined
}

/** Returns `code` for a folder's guard, such as `_middleware.ts`, and `undefined` for any file but a `_middleware`. */
export function classifyGuardName(name: string): 'code' | 'unsupported-code' | undefined {
  return name.startsWith(GUARD_STEM) ? classifyScript(name.slice(GUARD_STEM.length)) : undefined
}

/** A guard's name with another sign, number or extension, or with a slip of the keys, as in `_middlware.ts`. */
const GUARD_LOOKALIKE = /^(_middlewares?|[_+]?mi?d+[le]{1,3}[-_]?w[aer]{2,4}s?(\.\w+)?\.[cm]?[jt]s)$/i

export const GUARD_ADVICE = 'does not guard its folder. A guard is named _middleware.ts, .js or .mjs.'

/** Of the names in a folder without a guard, returns one that was most likely meant as its guard. */
export function findMisnamedGuard(names: readonly string[]): string | undefined {
  const found = names.find((name) => GUARD_LOOKALIKE.test(name))
  return found && !names.some((name) => classifyGuardName(name) === 'code') ? found : undefined
}

function classifyScript(ending: string): 'code' | 'unsupported-code' | undefined {
  if (CODE_EXTENSIONS.some((extension) => ending === `.${extension}`)) return 'code'
  return /^\.([cm]ts|cjs|[jt]sx)$/.test(ending) ? 'unsupported-code' : undefined
}

/** Nothing in such a folder is a page. */
export function isPrivateFolder(name: string): boolean {
  return name.startsWith('_')
}

export function findSpecialStem(stem: string): SpecialStem | undefined {
  return SPECIAL_STEMS.find((each) => each === stem)
}

/** The segments of a page's URL, as its folders and its file write them. */
export function listPathParts(folder: readonly string[], stem: string): readonly string[] {
  return stem === 'index' || findSpecialStem(stem) ? folder : [...folder, stem]
}

/** Returns `id` for the segment `[id]`, and `undefined` for a fixed one. */
export function readCapture(part: string): string | undefined {
  return /^\[(.*)\]$/.exec(part)?.[1]
}

/** Lists the files that exist of `path.ts`, `path.js` and `path.mjs`. For a template, that is its code-behind. */
export function findCodeFiles(path: string): string[] {
  return CODE_EXTENSIONS.map((extension) => `${path}.${extension}`).filter(existsSync)
}
