import { existsSync } from 'node:fs'

export function findCodeBehind(template: string): string | undefined {
  return ['ts', 'js', 'mts', 'mjs', 'cts', 'cjs'].map((extension) => `${template}.${extension}`).find(existsSync)
}
