import { readTextFile } from '@pagewright/core'
import { type Node, type ParseError, parseTree, printParseErrorCode } from 'jsonc-parser'
import { CatalogError } from '../errors.ts'
import { Message } from '../message/message.ts'
import { findDescribedText, hasOnlyDescribed, isSetting } from './descriptors.ts'

export interface Catalog {
  readonly messages: ReadonlyMap<string, Message>
  /**
   * `{ "contact": { "message": "…", "description": "…" } }` may be one message with a note, or two nested ones. The
   * less likely reading is here: these keys are found too, but tools do not list them.
   */
  readonly otherReadings: ReadonlyMap<string, Message>
}

/**
 * Reads a JSON file of messages, and joins nested keys with dots. Translation tools write `""` or `null` for a message
 * that nobody has translated, so an empty one is left out unless `keepsEmpty` is set.
 */
export function readCatalog(file: string, locale: string, { keepsEmpty }: { keepsEmpty: boolean }): Catalog {
  const text = readTextFile(file, (line) => createError(file, line, 'The file is not valid UTF-8. Save it as UTF-8.'))
  const createErrorAt = (offset: number, reason: string) =>
    createError(file, text.slice(0, offset).split(/\r\n|\r|\n/).length, reason)
  const messages = new Map<string, Message>()
  const keys = new Set<string>()

  const otherReadings = new Map<string, Message>()

  function add(key: string, node: Node, offset: number): void {
    const { type, value, children = [] } = node
    const described = findDescribedText(node)
    if (described) addDescribed(key, node, described, offset)
    else if (type === 'object') for (const property of children) addProperty(`${key}.`, property)
    else if (type === 'array') for (const [index, item] of children.entries()) add(`${key}.${index}`, item, item.offset)
    else if (keys.has(key)) throw createErrorAt(offset, `The key "${key}" is there twice. Remove one.`)
    else if (type !== 'string' && type !== 'null')
      throw createErrorAt(offset, `The message "${key}" is a ${type}. Put it in quotes.`)
    else {
      keys.add(key)
      if (isTranslated(value)) addMessage(new Message(value, { key, locale, file, offset }))
    }
  }

  function addDescribed(key: string, { children = [] }: Node, described: Node, offset: number): void {
    if (isFromTool) add(key, described, offset)
    else addOtherReading(key, described, offset)
    for (const property of children) {
      const [name, value] = property.children as [Node, Node]
      if (!isFromTool && value === described) addProperty(`${key}.`, property)
      else addOtherReading(`${key}.${name.value}`, value, property.offset, isFromTool ? otherReadings : messages)
    }
  }

  /** A note need not be a valid message, so what is none is left out. */
  function addOtherReading(key: string, node: Node, offset: number, into = otherReadings): void {
    for (const [index, child] of node.children?.entries() ?? []) {
      const [name, value] = node.type === 'object' ? (child.children as [Node, Node]) : [undefined, child]
      addOtherReading(`${key}.${name?.value ?? index}`, value, child.offset, into)
    }
    const message = isTranslated(node.value) && new Message(node.value, { key, locale, file, offset })
    if (message && message.findMistake() === undefined) into.set(key, message)
  }

  const isTranslated = (value: unknown): value is string => typeof value === 'string' && (value !== '' || keepsEmpty)

  function addProperty(prefix: string, { children, offset }: Node): void {
    const [name, value] = children as [Node, Node]
    if (!isSetting(name, value)) add(prefix + name.value.normalize('NFC'), value, offset)
  }

  function addMessage(message: Message): void {
    const mistake = message.findMistake()
    if (mistake) throw createErrorAt(message.offset, `The message "${message.key}" ${mistake}`)
    messages.set(message.key, message)
  }

  const errors: ParseError[] = []
  const root = parseTree(text, errors, { allowTrailingComma: true, allowEmptyContent: true })
  const [error] = errors
  if (error)
    throw createErrorAt(error.offset, `The file is not valid JSON: ${toWords(printParseErrorCode(error.error))}.`)
  if (root && root.type !== 'object') throw createErrorAt(root.offset, 'A catalogue is an object of messages by key.')
  const isFromTool = root !== undefined && hasOnlyDescribed(root)
  for (const property of root?.children ?? []) addProperty('', property)
  return { messages, otherReadings }
}

/** `pagewright dev` shows the source around `file` and `line`. */
function createError(file: string, line: number, reason: string): Error {
  return Object.assign(new CatalogError(file, line, reason), { file, line })
}

/** `CommaExpected` becomes `comma expected`. */
function toWords(code: string): string {
  return code.replace(/\B(?=[A-Z])/g, ' ').toLowerCase()
}
