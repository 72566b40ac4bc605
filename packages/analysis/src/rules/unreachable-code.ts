import { readFileSync } from 'node:fs'
import { basename } from 'node:path'
import { CODE_EXTENSIONS, type PagesInspection } from '@pagewright/core'
import { listFiles } from '@pagewright/core/tools'
import type { Problem } from '../problem.ts'

const CODE_FILE = new RegExp(`^(.*)\\.(${CODE_EXTENSIONS.join('|')})$`)

/** Finds files in the pages folders that look like a code-behind, but that no route uses. */
export function checkUnreachableCode(sites: readonly PagesInspection[]): Problem[] {
  const reached = new Set(sites.flatMap((site) => [...site.pages, ...site.layouts].map(({ code }) => code)))
  return sites.flatMap(({ dirs, extensions, pages, layouts }) => {
    const withoutCode = new Set([...pages, ...layouts].filter(({ code }) => !code).map(({ template }) => template))
    return dirs.flatMap(listFiles).flatMap((file) => {
      const [, stem, script] = CODE_FILE.exec(file) ?? []
      if (stem === undefined || reached.has(file) || /\.(test|spec)\./.test(basename(file))) return []
      const text = readFileSync(file, 'utf8')
      const at = (message: string) => ({ file, text, offset: Math.max(text.indexOf('export default'), 0), message })

      if (extensions.some((each) => stem.endsWith(`.${each}`))) {
        return at(
          'No route reaches this code-behind: its name or folder starts with "_", or another page takes its URL.',
        )
      }
      const extension = extensions.find((each) => withoutCode.has(`${stem}.${each}`))
      if (extension === undefined || !text.includes('export default')) return []
      return at(
        `No route reaches this file. To make it a code-behind, call it ${basename(stem)}.${extension}.${script}.`,
      )
    })
  })
}
