import { existsSync } from 'node:fs'

/** Tries the extensions that pages loads. */
export function findCodeBehind(template: string): string | undefined {
  return ['ts', 'js', 'mjs'].map((extension) => `${template}.${extension}`).find(existsSync)
}
