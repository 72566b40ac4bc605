import { pathToFileURL } from 'node:url'
import { OptionError } from '../errors.ts'
import type { EngineAdapter } from './adapter.ts'

/** The part of an `Edge` instance that the adapter uses. */
interface Edge {
  readonly globals: object
  readonly asyncCompiler: { compile(name: string): unknown }
  createRenderer(): { share(data: object): { render(name: string, data: Record<string, unknown>): Promise<string> } }
  registerTemplate(name: string, contents: { template: string }): unknown
  removeTemplate(name: string): unknown
}

/** The text that each instance has under a name. Several renderers may share an instance, and string templates a name. */
const registered = new WeakMap<Edge, Map<string, string>>()

/**
 * Renders with your Edge instance, which finds includes and components in the folders that you have mounted.
 *
 * @example
 * engines: { edge: edgeAdapter(Edge.create({ cache: true }).mount(dir)) }
 */
export function edgeAdapter(edge: Edge): EngineAdapter {
  if (typeof edge?.registerTemplate !== 'function') {
    throw new OptionError('engines', 'needs an instance: edgeAdapter(Edge.create().mount(dir)).')
  }
  const texts = registered.get(edge) ?? new Map<string, string>()
  registered.set(edge, texts)

  return {
    compile({ file, text }) {
      // Under its path, the text would also stand in for the file wherever Edge includes it.
      const name = pathToFileURL(file).href
      function register(): void {
        if (texts.get(name) === text) return
        edge.removeTemplate(name)
        edge.registerTemplate(name, { template: text })
        texts.set(name, text)
      }

      register()
      // This runs the plugins of the instance, whose tags the compiler has to know.
      edge.createRenderer()
      edge.asyncCompiler.compile(name)
      return (data) => {
        register()
        // Components see only what is shared. Edge copies a plain object there, which would look up every helper.
        const isShared = typeof data.helpers === 'object' && !('helpers' in edge.globals)
        const shared = isShared ? { helpers: Object.create(data.helpers as object) } : {}
        return edge.createRenderer().share(shared).render(name, data)
      }
    },
  }
}
