import { readFileSync, statSync } from 'node:fs'
import { parse } from 'dotenv'

const BYTE_ORDER_MARKS: Record<string, string> = { fffe: 'utf-16le', feff: 'utf-16be' }

/** Loads `.env`. The starter's env.ts repeats this logic, because it must run where this package is not installed. */
export function loadEnv(): void {
  // A Python virtual environment is often a folder named .env.
  if (statSync('.env', { throwIfNoEntry: false })?.isDirectory() ?? true) return
  const bytes = readFileSync('.env')
  const decoded = new TextDecoder(BYTE_ORDER_MARKS[bytes.toString('hex', 0, 2)]).decode(bytes)
  // NUL characters come from UTF-16 without a byte-order mark, as when PowerShell appends to a UTF-8 file.
  for (const [name, value] of Object.entries(parse(decoded.replaceAll('\0', '')))) {
    if (value.includes('\uFFFD'))
      console.warn(`.env: ${name} has a character that cannot be read. Save the file as UTF-8.`)
    process.env[name] ??= value
  }
}
