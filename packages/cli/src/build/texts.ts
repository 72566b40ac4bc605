import { isUtf8 } from 'node:buffer'
import { readFileSync, statSync } from 'node:fs'
import { BUILD_FOLDER, FILES, type Manifest } from '../runtime/manifest.ts'
import type { NewDist } from './dist-folder.ts'
import type { Layout } from './layout.ts'

/** A folder of templates may also have videos and downloads, which a server should not hold in memory. */
const MAX_BYTES = 1024 * 1024

/** Writes the templates, and the `others` that are texts, into one file for the runtime's snapshot. Returns their positions. */
export function writeTexts(
  templates: readonly string[],
  others: readonly string[],
  layout: Layout,
  dist: NewDist,
): Manifest['texts'] {
  const texts = new Map(templates.map((file) => [file, readFileSync(file)]))
  for (const file of others) {
    const bytes = texts.has(file) || statSync(file).size > MAX_BYTES ? undefined : readFileSync(file)
    if (bytes && isUtf8(bytes)) texts.set(file, bytes)
  }

  const positions: Record<string, [number, number]> = {}
  let end = 0
  for (const [file, { length }] of texts) {
    positions[layout.place(file)] = [end, end + length]
    end += length
  }
  dist.write(`${BUILD_FOLDER}/${FILES.texts}`, Buffer.concat([...texts.values()]))
  return positions
}
