import { adapter, type Htmlparser2TreeAdapterMap } from 'parse5-htmlparser2-tree-adapter'

export type Element = Htmlparser2TreeAdapterMap['element']
export type ParentNode = Htmlparser2TreeAdapterMap['parentNode']

const HTML = 'http://www.w3.org/1999/xhtml'

/** An `<input>` inside `<svg>` has the name, but is not that element. */
export const is = (element: Element, ...names: string[]) => element.namespace === HTML && names.includes(element.name)

export const has = (element: Element, attribute: string) => element.attribs[attribute] !== undefined

/** The value of an attribute in which case does not matter. */
export const getKeyword = (element: Element, attribute: string) => element.attribs[attribute]?.toLowerCase() ?? ''

export const getTokens = (element: Element, attribute: string): string[] =>
  element.attribs[attribute]?.match(/\S+/g) ?? []

export const listChildren = (parent: ParentNode): Element[] => parent.children.filter(adapter.isElementNode)

export function listDescendants(parent: ParentNode): Element[] {
  return listChildren(parent).flatMap((child) => [child, ...listDescendants(child)])
}

/** The nearest comes first. */
export function listAncestors({ parent }: Element): Element[] {
  return parent && adapter.isElementNode(parent) ? [parent, ...listAncestors(parent)] : []
}

export const findAncestor = (element: Element, name: string) => listAncestors(element).find((each) => is(each, name))
