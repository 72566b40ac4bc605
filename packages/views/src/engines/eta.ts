import type { EngineAdapter } from './adapter.ts'

type Method = 'render' | 'renderAsync'
type EtaTemplate = (data?: object, options?: object) => string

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
    compile({ file, text }, load) {
      const run = (method: Method, ...args: unknown[]) => Reflect.apply(eta[method], scoped, args)
      const linked = new Map<string, { file: string; template: EtaTemplate }>()

      // Eta's include() and layout() call these two methods of the instance that runs the template.
      const through = (method: Method) => (name: string, data: object, meta: { filepath: string }) => {
        if (name.startsWith('@')) return run(method, name, data, meta)
        const key = `${method} ${meta.filepath} ${name}`
        let link = linked.get(key)
        if (link === undefined) {
          const found = load(name, meta.filepath)
          link = { file: found.file, template: eta.compile(found.text, { async: method === 'renderAsync' }) }
          linked.set(key, link)
        }
        return run(method, link.template, data, { ...meta, filepath: link.file })
      }
      const scoped: Eta = Object.assign(Object.create(eta), {
        render: through('render'),
        renderAsync: through('renderAsync'),
      })

      const template = eta.compile(text, { async, filepath: file })
      return (data) => run(async ? 'renderAsync' : 'render', template, data, { filepath: file })
    },
  }
}
