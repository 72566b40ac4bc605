// CommonJS stays CommonJS. As an ES module it would be strict, and all that it requires would run before its first line.
import { readFileSync } from 'node:fs'
import type { Plugin } from 'rolldown'
import { bundle, type Script } from './bundle.ts'
import type { Layout } from './layout.ts'
import { nameCommonJs } from './references/names.ts'
import type { References } from './references/references.ts'

/** Returns the files that `require()` loads. */
export async function compileCommonJs({ commonJs, requiredJson }: References, layout: Layout): Promise<Script[]> {
  const scripts: Script[] = []
  for (const [file, code] of commonJs) {
    const plugin: Plugin = {
      name: 'commonjs',
      // Only Rolldown's own helpers, as for `using`, are bundled.
      resolveId: (id, importer) =>
        importer === file && !id.startsWith('@oxc-project/') ? { id, external: true } : null,
      load: (id) => (id === file ? code : null),
    }
    const entryFileNames = () => layout.place(nameCommonJs(file))
    scripts.push(...(await bundle({ input: file, plugins: [plugin] }, { format: 'cjs', entryFileNames })))
  }
  for (const file of requiredJson) {
    const json = JSON.stringify(readFileSync(file, 'utf8').replace(/^\uFEFF/, ''))
    scripts.push({
      path: layout.place(nameCommonJs(file)),
      code: `module.exports = JSON.parse(${json})\n`,
      imports: [],
    })
  }
  return scripts
}
