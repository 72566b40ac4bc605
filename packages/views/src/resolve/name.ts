import { posix } from 'node:path'
import { fileURLToPath, pathToFileURL } from 'node:url'
import { NameError, quote } from '../errors.ts'
import { refusePromise } from '../promises/pending.ts'

/**
 * Who is asking. A `view` is named by the app. An `include` is named by a template, and is looked for beside
 * it first. A `layout` is named by a template too, but is looked for beside it last.
 */
export type Role = 'view' | 'include' | 'layout'

const MAX_LENGTH = 2000

/** Checks a name, and gives the one spelling that stands for `a//b`, `a/./b`, `a\b` and the like. */
export function normalizeName(role: Role, name: unknown): string {
  refusePromise(name, 'The name of a template is', 'Await it first.')
  const refuse = (reason: string) => new NameError(quote(name), reason)
  if (typeof name !== 'string' || name === '') throw refuse('give a string such as "blog/post".')
  if (name.length > MAX_LENGTH) throw refuse(`it is longer than ${MAX_LENGTH} characters.`)
  if (/\0|^file:.*%(00|2f)/i.test(name)) throw refuse('it has a character that no file name can have.')
  if (role === 'view' && name.split(/[/\\]|::/).includes('..')) {
    throw refuse('".." cannot be used here. Name a view from the top of its folder.')
  }
  try {
    if (name.startsWith('file:///')) return pathToFileURL(fileURLToPath(name)).href
  } catch {
    throw refuse('it is a malformed file: URL.')
  }

  const [, folder = '', path = ''] = /^(.*?::)?(.*)$/s.exec(name.replaceAll('\\', '/')) ?? []
  const plain = posix.normalize(path)
  return folder + (path.startsWith('./') && !plain.startsWith('.') ? `./${plain}` : plain)
}
