import { readFileSync } from 'node:fs'
import { compile } from 'watr'

/** A plugin for the build and for Vitest. With it, `import binary from './file.wat'` gives that module, in Base64. */
export const webAssembly = {
  name: 'webassembly',
  enforce: 'pre',
  load(id) {
    if (!id.endsWith('.wat')) return null
    const binary = Buffer.from(compile(readFileSync(id, 'utf8')))
    return { code: `export default '${binary.toString('base64')}'`, moduleType: 'js' }
  },
}
