import type { EngineAdapter } from './adapter.ts'

type EtaTemplate = (data?: object, options?: object) => string
type Method = 'render' | 'renderAsync'

/** The part of an `Eta` instance that the adapter uses. */
interface Eta {
  compile(text: string, options?: { async?: boolean; filepath?: string }): EtaTemplate
  render(template: string | EtaTemplate, data: object, meta?: { filepath: string }): string
  renderAsync(template: string | EtaTemplate, data: object, meta?: { filepath: string }): Promise<string>
}

/**
 * Renders with your Eta instance. Set `async` for templates that await.
 *
 * @example
 * engines: { eta: etaAdapter(new Eta()) }
 */
export function etaAdapter(eta: Eta, { async = false }: { async?: boolean } = {}): EngineAdapter {
  return {
    compile(root, load) {
      const compiled = new Map<string, EtaTemplate>()
      const run = (method: Method, ...args: unknown[]) => Reflect.apply(eta[method], scoped, args)

      // Eta's include() and layout() call these two methods of the instance that runs the template.
      const through = (method: Method) => (name: string, data: object, meta: { filepath: string }) => {
        if (name.startsWith('@')) return run(method, name, data, meta)
        const { file, text } = load(name, meta.filepath)
        const template = compiled.get(method + file) ?? eta.compile(text, { async: method === 'renderAsync' })
        compiled.set(method + file, template)
        return run(method, template, data, { ...meta, filepath: file })
      }
      const scoped: Eta = Object.assign(Object.create(eta), {
        render: through('render'),
        renderAsync: through('renderAsync'),
      })

      const template = eta.compile(root.text, { async, filepath: root.file })
      return (data) => run(async ? 'renderAsync' : 'render', template, data, { filepath: root.file })
    },
  }
}
