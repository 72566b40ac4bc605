import { readFileSync, statSync } from 'node:fs'
import { parse } from 'dotenv'

const BYTE_ORDER_MARKS: Record<string, string> = { fffe: 'utf-16le', feff: 'utf-16be' }

/** Loads `.env` as the starter's env.ts does, which has to run where this package is not installed. */
export function loadEnv(): void {
  // Python's tools make a folder of this name.
  if (statSync('.env', { throwIfNoEntry: false })?.isDirectory() ?? true) return
  const bytes = readFileSync('.env')
  const decoded = new TextDecoder(BYTE_ORDER_MARKS[bytes.toString('hex', 0, 2)]).decode(bytes)
  // The NULs are of UTF-16 that has no mark, as when PowerShell appends to a UTF-8 file.
  for (const [name, value] of Object.entries(parse(decoded.replaceAll('\0', '')))) {
    if (value.includes('\uFFFD'))
      console.warn(`.env: ${name} has a character that cannot be read. Save the file as UTF-8.`)
    process.env[name] ??= value
  }
}
