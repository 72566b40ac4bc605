import { readTextFile } from '@pagewright/core'
import { type Node, type ParseError, parseTree, printParseErrorCode } from 'jsonc-parser'
import { CatalogError } from '../errors.ts'
import { Message } from '../message/message.ts'

/**
 * Reads a JSON file of messages, and joins nested keys with dots. Translation tools write `""` or `null` for a message
 * that nobody has translated, so an empty one is left out unless `keepsEmpty` is set.
 */
export function readCatalog(
  file: string,
  locale: string,
  { keepsEmpty }: { keepsEmpty: boolean },
): Map<string, Message> {
  const text = readTextFile(file, (line) => createError(file, line, 'The file is not valid UTF-8. Save it as UTF-8.'))
  const createErrorAt = (offset: number, reason: string) =>
    createError(file, text.slice(0, offset).split(/\r\n|\r|\n/).length, reason)
  const messages = new Map<string, Message>()
  const keys = new Set<string>()

  function add(key: string, { type, value, children = [] }: Node, offset: number): void {
    if (type === 'object') for (const property of children) addProperty(`${key}.`, property)
    else if (type === 'array') for (const [index, item] of children.entries()) add(`${key}.${index}`, item, item.offset)
    else if (keys.has(key)) throw createErrorAt(offset, `The key "${key}" is there twice. Remove one.`)
    else if (type !== 'string' && type !== 'null')
      throw createErrorAt(offset, `The message "${key}" is a ${type}. Put it in quotes.`)
    else {
      keys.add(key)
      if (value || (value === '' && keepsEmpty)) addMessage(new Message(value, { key, locale, file, offset }))
    }
  }

  function addProperty(prefix: string, { children, offset }: Node): void {
    const [name, value] = children as [Node, Node]
    // Editors use `$schema` to find a JSON Schema for the file.
    if (name.value !== '$schema') add(prefix + name.value.normalize('NFC'), value, offset)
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
  for (const property of root?.children ?? []) addProperty('', property)
  return messages
}

/** `pagewright dev` shows the source around `file` and `line`. */
function createError(file: string, line: number, reason: string): Error {
  return Object.assign(new CatalogError(file, line, reason), { file, line })
}

/** `CommaExpected` becomes `comma expected`. */
function toWords(code: string): string {
  return code.replace(/\B(?=[A-Z])/g, ' ').toLowerCase()
}
