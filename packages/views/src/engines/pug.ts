import type { EngineAdapter } from './adapter.ts'

/** The part of Pug that the adapter uses. */
interface Pug {
  compile(text: string, options?: object): (data: object) => string
}

/**
 * Renders with your Pug. `options` go to its `compile`.
 *
 * @example
 * engines: { pug: pugAdapter(pug) }
 */
export function pugAdapter(pug: Pug, options: { plugins?: object[]; [option: string]: unknown } = {}): EngineAdapter {
  return {
    compile({ file, text }, load) {
      const texts = new Map<string, string>()
      const files = {
        resolve(name: string, from: string) {
          const found = load(name.trim(), from)
          texts.set(found.file, found.text)
          return found.file
        },
        read: (found: string) => Buffer.from(texts.get(found) ?? ''),
      }
      // Pug's undocumented `resolve` and `read` hooks keep includes inside our folders.
      return pug.compile(text, { ...options, filename: file, plugins: [...(options.plugins ?? []), files] })
    },
  }
}
