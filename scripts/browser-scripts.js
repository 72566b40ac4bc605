import { dirname, resolve } from 'node:path'
import { build } from 'rolldown'

const SUFFIX = '?script'

/**
 * A plugin for the build and for Vitest. With it, `import code from './file.ts?script'` gives that file as text,
 * bundled and minified for a browser.
 */
export const browserScripts = {
  name: 'browser-scripts',
  enforce: 'pre',
  // The id does not end in .ts, so nothing else tries to compile it.
  resolveId: (id, importer) =>
    id.endsWith(SUFFIX) ? `\0${resolve(dirname(importer), id.slice(0, -SUFFIX.length))}.script` : null,
  async load(id) {
    if (!id.startsWith('\0') || !id.endsWith('.script')) return null
    const input = id.slice(1, -'.script'.length)
    const { output } = await build({
      input,
      platform: 'browser',
      write: false,
      output: { format: 'esm', minify: true, comments: { legal: true, annotation: false } },
    })
    return `export default ${JSON.stringify(output[0].code)}`
  },
}
