import { isPrototypeKey, lazy, require } from '@pagewright/core'
import type { XmlElement as Element, XmlDocument } from '@rgrove/parse-xml'
import { DepthError, EntityError, NameError, quote, XmlError } from '../errors.ts'
import { decodeDocument, parseCharset, sniffCharset, toAsciiCompatible } from '../text/charset.ts'

type XmlValue = string | XmlValue[] | { [name: string]: XmlValue }

const loadParser = lazy((): typeof import('@rgrove/parse-xml') => require('@rgrove/parse-xml'))

const DECLARATION = /^<\?xml\s[^>]*?\bencoding\s*=\s*["']([^"']*)["']/

/** Returns `{ root: … }`, with attributes under `@name`, repeated elements in arrays, and every value a string. */
export function parseXml(
  bytes: Buffer,
  declared: string | undefined,
  defaultCharset: string,
  depth: number,
): XmlValue | undefined {
  const readDeclaration = () => parseCharset(DECLARATION.exec(bytes.toString('latin1', 0, 256))?.[1])
  const text = decodeDocument(
    bytes,
    sniffCharset(bytes) ?? toAsciiCompatible(declared ?? readDeclaration() ?? defaultCharset),
  )
  if (text.trim() === '') return undefined

  const { XmlDocumentType, XmlElement, XmlText } = loadParser()
  const document = parseDocument(text, depth)
  if (document.children.some((node) => node instanceof XmlDocumentType && node.internalSubset?.includes('<!ENTITY'))) {
    throw new EntityError('defines entities')
  }

  function convertNode(parent: XmlDocument | Element, level: number): XmlValue {
    const element = parent instanceof XmlElement ? parent : undefined
    const members = new Map<string, XmlValue>()
    for (const [name, value] of Object.entries(element?.attributes ?? {})) members.set(`@${name}`, value)

    let content = ''
    let isLeaf = true
    for (const child of parent.children) {
      if (child instanceof XmlText) content += child.text
      if (!(child instanceof XmlElement)) continue
      if (level > depth) throw new DepthError('The XML', depth)
      if (isPrototypeKey(child.name, element?.name)) throw new NameError(quote(child.name))

      isLeaf = false
      const value = convertNode(child, level + 1)
      const earlier = members.get(child.name)
      if (Array.isArray(earlier)) earlier.push(value)
      else members.set(child.name, earlier === undefined ? value : [earlier, value])
    }

    if (members.size === 0) return content
    // Blank text between elements is only their indentation.
    if (isLeaf ? content !== '' : /[^ \t\n]/.test(content)) members.set('#text', content)
    return Object.fromEntries(members)
  }
  return convertNode(document, 0)
}

function parseDocument(text: string, depth: number): XmlDocument {
  try {
    // The parser would normalise line endings itself, but in quadratic time.
    return loadParser().parseXml(text.replace(/\r\n?/g, '\n'), {
      preserveDocumentType: true,
      resolveUndefinedEntity(entity) {
        throw new EntityError(`uses the entity ${quote(entity)}`)
      },
    })
  } catch (error) {
    if (error instanceof EntityError) throw error
    // The parser recurses, so thousands of open elements overflow its stack.
    if (error instanceof RangeError) throw new DepthError('The XML', depth)
    const [reason = ''] = (error as Error).message.split('\n', 1)
    throw new XmlError(reason.length > 160 ? `${reason.slice(0, 100)}…${reason.slice(-50)}` : reason)
  }
}
