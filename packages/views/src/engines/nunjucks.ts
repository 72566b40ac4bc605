import { OptionError } from '../errors.ts'
import type { EngineAdapter, TemplateFile } from './adapter.ts'

interface NunjucksTemplate {
  render(data: object, done: (error: Error | null, html: string | null) => void): void
}

/** The part of a Nunjucks `Environment` that the adapter uses. */
interface Environment {
  getTemplate(name: string, compileNow?: boolean): NunjucksTemplate
}

/**
 * Renders with your Nunjucks environment, its filters and extensions included.
 *
 * @example
 * engines: { njk: nunjucksAdapter(new nunjucks.Environment([], { autoescape: true })) }
 */
export function nunjucksAdapter(environment: Environment): EngineAdapter {
  if (typeof environment?.getTemplate !== 'function') {
    throw new OptionError('engines', 'needs an environment: nunjucksAdapter(new nunjucks.Environment([])).')
  }
  return {
    compile(root, load) {
      const files = new Map<string, TemplateFile>([[root.file, root]])

      /** A Nunjucks loader that is tried before the environment's own loaders. */
      const loader = {
        cache: Object.create(null),
        isRelative: () => true,
        resolve(from: string, name: string): string {
          try {
            const found = load(name, from)
            files.set(found.file, found)
            return found.file
          } catch (error) {
            // The other loaders may have it, or the template may say `ignore missing`.
            if ((error as { code?: string }).code === 'PW_VIEW_NOT_FOUND') return name
            throw error
          }
        },
        getSource: (file: string) => (files.has(file) ? { src: files.get(file)?.text, path: file } : null),
      }

      // `loaders` is an internal of Nunjucks. It keeps includes inside our folders, without changing the app's environment.
      const scoped = Object.create(environment)
      scoped.loaders = [loader, ...scoped.loaders]
      const template = (scoped as Environment).getTemplate(root.file, true)
      return (data) =>
        new Promise((resolve, reject) => {
          template.render(data, (error, html) => (error ? reject(error) : resolve(html ?? '')))
        })
    },
  }
}
