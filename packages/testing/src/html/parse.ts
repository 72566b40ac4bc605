import { Parser } from 'parse5'
import { adapter, type Htmlparser2TreeAdapterMap } from 'parse5-htmlparser2-tree-adapter'
import type { Element, ParentNode } from './elements.ts'

export interface Tree {
  root: ParentNode
  /** The form whose end tag had not come when an element was parsed. In a table, that form is not its ancestor. */
  openForms: Map<Element, Element>
}

/** Parses as a browser without JavaScript does, so what is in a `<noscript>` counts. */
export function parseHtml(html: string): Tree {
  const openForms = new Map<Element, Element>()
  // The adapter would make a template's content its child, where selectors and forms would find it.
  const contents = new Map<Element, Htmlparser2TreeAdapterMap['documentFragment']>()
  const parser: Parser<Htmlparser2TreeAdapterMap> = new Parser({
    scriptingEnabled: false,
    treeAdapter: {
      ...adapter,
      setTemplateContent: (template, content) => void contents.set(template, content),
      getTemplateContent: (template) => contents.get(template) ?? adapter.createDocumentFragment(),
      createElement(...args) {
        const element = adapter.createElement(...args)
        // An internal of parse5. The tree does not show which form owns the controls of a table.
        if (parser.formElement) openForms.set(element, parser.formElement)
        return element
      },
    },
  })
  parser.tokenizer.write(html, true)
  return { root: parser.document, openForms }
}
