// Loads .env, however an editor or a shell has saved it. A variable that is set already keeps its value.
import { existsSync, readFileSync } from 'node:fs'
import { parse } from 'dotenv'

const bytes = existsSync('.env') ? readFileSync('.env') : Buffer.of()
const encoding = { fffe: 'utf-16le', feff: 'utf-16be' }[bytes.toString('hex', 0, 2)] ?? 'utf-8'
// Windows PowerShell's >> adds UTF-16 to a file of any encoding, which leaves a NUL after each letter.
const text = new TextDecoder(encoding).decode(bytes).replaceAll('\0', '')

for (const [name, value] of Object.entries(parse(text))) {
  if (value.includes('\uFFFD'))
    console.warn(`.env: ${name} has a character that cannot be read. Save the file as UTF-8.`)
  process.env[name] ??= value
}
