import { createRequire } from 'node:module'

/** Whether Node or a worker was started with this file. `process.argv` may have it without its extension, or through a link. */
export function isMain(file: string): boolean {
  try {
    return createRequire(file).resolve(process.argv[1] ?? '') === file
  } catch {
    return false
  }
}
