// When two renders show and do the same. It is written without the formatter's own code, so that it can judge that code.
import { parse as parseScript } from 'acorn'
import { parse } from 'parse5'

const KEEPS_SPACE = /^(pre|textarea|xmp|listing|plaintext|script|style)$/

/**
 * Describes a page by its parse5 tree. A run of white space counts as one space, and no run may come or go, not even between
 * blocks, which CSS can make inline. Comments, attributes and what HTML or a `style` attribute preformats count exactly.
 * A script counts by its syntax tree, and a style by its text without white space and with one spelling.
 */
export function describePage(html) {
  return describeNode(parse(html, { scriptingEnabled: false }), false)
}

function describeNode(node, isKept) {
  if (node.nodeName === '#text') return JSON.stringify(isKept ? node.value : node.value.replace(/[ \t\r\n]+/g, ' '))
  if (node.nodeName === '#comment') return `<!--${node.data}-->`
  const read = (name) => node.attrs?.find((each) => each.name === name)?.value ?? ''
  const children = (node.content ?? node).childNodes ?? []
  const code = describeCode(node.nodeName, read('type'), children[0]?.value ?? '')
  const keeps = isKept || KEEPS_SPACE.test(node.nodeName) || /white-space:\s*(pre|break)/.test(read('style'))
  const content = code ?? children.map((child) => describeNode(child, keeps)).join('\n')
  return `<${node.nodeName} ${JSON.stringify(node.attrs ?? node.name ?? '')}>\n${content}\n</>`
}

function describeCode(name, type, text) {
  if (name === 'style') {
    return text
      .toLowerCase()
      .replace(/\d*\.?\d+/g, Number)
      .replace(/[\s'";]/g, '')
  }
  if (name !== 'script' || !/^$|javascript|module|json|importmap/.test(type)) return undefined
  try {
    if (/json|importmap/.test(type)) return JSON.stringify(JSON.parse(text))
    const tree = parseScript(text, { ecmaVersion: 'latest', sourceType: type === 'module' ? 'module' : 'script' })
    return JSON.stringify(tree, function (key, value) {
      if (key === 'start' || key === 'end' || (key === 'raw' && this.type === 'Literal')) return undefined
      if (key === 'flags') return [...value].sort()
      return Array.isArray(value) ? value.filter((each) => each?.type !== 'EmptyStatement') : value
    })
  } catch {
    // It does not run, so it only has to stay broken.
    return 'broken'
  }
}
