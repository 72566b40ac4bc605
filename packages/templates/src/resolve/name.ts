import { posix } from 'node:path'
import { fileURLToPath, pathToFileURL } from 'node:url'
import { NameError, quote } from '../errors.ts'
import { refusePromise } from '../refuse-promise.ts'

/**
 * How a name is used, which decides where it is looked up. A `view` is named by the app. An `include` is named by a
 * template, whose own folder is searched first. A `layout` is named by a template too, but its folder is searched last.
 */
export type Role = 'view' | 'include' | 'layout'

const MAX_LENGTH = 2000

/** Validates a name and normalizes it, so that `a//b`, `a/./b` and `a\b` all become `a/b`. */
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
