import { existsSync } from 'node:fs'

/** The extensions of a code-behind or a guard. */
export const CODE_EXTENSIONS = ['ts', 'js', 'mjs']

/** Lists the files that exist of `path.ts`, `path.js` and `path.mjs`. */
export function findCodeFiles(path: string): string[] {
  return CODE_EXTENSIONS.map((extension) => `${path}.${extension}`).filter(existsSync)
}
