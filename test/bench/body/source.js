import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { fileURLToPath, pathToFileURL } from 'node:url'
import { build } from 'rolldown'

/** Imports a private module of body, which its build does not export. It is bundled by the same tool as that build. */
export async function importSource(path) {
  const dir = mkdtempSync(join(tmpdir(), 'pagewright-bench-'))
  const file = join(dir, 'bundle.mjs')
  try {
    const input = fileURLToPath(new URL(`../../../packages/body/src/${path}`, import.meta.url))
    await build({ input, platform: 'node', output: { file, format: 'esm' } })
    return await import(pathToFileURL(file))
  } finally {
    rmSync(dir, { recursive: true, force: true })
  }
}
