// The pages and layouts that an app did not have when it last started. Only the names of their files are known.
import { existsSync } from 'node:fs'
import { basename, dirname, join, relative, sep } from 'node:path'
import {
  findSpecialStem,
  GUARD_STEM,
  isPrivateFolder,
  isWithin,
  LAYOUT_STEM,
  type LayoutInspection,
  listPathParts,
  parsePageFileName,
  readCapture,
} from '@pagewright/core'
import { findCodeBehind } from './code-behind.ts'
import type { PageSnapshot, SiteSnapshot } from './snapshot.ts'

/** A template in a folder of pages. */
interface PageFile {
  readonly template: string
  readonly stem: string
  /** The folders between the top of the site and the file. */
  readonly folder: readonly string[]
  /** The layouts of that folder and of those above it, innermost first. */
  readonly layouts: readonly string[]
  readonly hasSiteLayout: boolean
  /** The `_middleware` files of those folders, outermost first. */
  readonly guards: readonly string[]
}

export function addNewPages(site: SiteSnapshot, files: readonly string[]): SiteSnapshot {
  const known = new Set([...site.pages, ...site.layouts].map(({ template }) => template))
  const found = files.filter((file) => !known.has(file)).flatMap((file) => readPageFile(file, site) ?? [])
  const withCode = <T extends PageSnapshot | LayoutInspection>(each: T): T =>
    each.template && !(each.code && existsSync(each.code)) ? { ...each, code: findCodeBehind(each.template) } : each
  return {
    ...site,
    pages: [...site.pages.map(withCode), ...found.filter(({ stem }) => stem !== LAYOUT_STEM).map(describePage)],
    layouts: [...site.layouts.map(withCode), ...found.filter(({ stem }) => stem === LAYOUT_STEM).map(describeLayout)],
  }
}

function readPageFile(template: string, { dirs, extensions }: SiteSnapshot): PageFile | undefined {
  const dir = dirs.find((each) => isWithin(each, template))
  const name = parsePageFileName(basename(template), extensions)
  if (dir === undefined || name?.role !== 'template') return undefined
  const folder = relative(dir, dirname(template)).split(sep).filter(Boolean)
  if (folder.some(isPrivateFolder)) return undefined

  const findLayout = (depth: number) =>
    extensions.map((each) => join(dir, ...folder.slice(0, depth), `${LAYOUT_STEM}.${each}`)).find(existsSync)
  const byDepth = Array.from({ length: folder.length + 1 }, (_, depth) => findLayout(depth))
  const layouts = byDepth.filter((file) => file !== undefined).reverse()
  const guards = byDepth.flatMap((_, depth) => findCodeBehind(join(dir, ...folder.slice(0, depth), GUARD_STEM)) ?? [])
  return { template, stem: name.stem, folder, layouts, guards, hasSiteLayout: byDepth[0] !== undefined }
}

const listCode = (templates: readonly string[]) => templates.flatMap((file) => findCodeBehind(file) ?? [])

function describeLayout({ template, layouts, guards }: PageFile): LayoutInspection {
  return { template, code: findCodeBehind(template), outerCode: listCode(layouts.slice(1)), guards }
}

function describePage({ template, stem, folder, layouts, guards, hasSiteLayout }: PageFile): PageSnapshot {
  const isErrorPage = findSpecialStem(stem) !== undefined
  const segments = listPathParts(folder, stem).map((part) => (readCapture(part) ? `:${readCapture(part)}` : part))
  const url = `/${segments.join('/')}`
  const names = [[...folder, stem].join('/')]
  return {
    template,
    code: findCodeBehind(template),
    guards,
    layouts,
    layoutCode: listCode(layouts),
    hasSiteLayout,
    isErrorPage,
    route: isErrorPage ? undefined : { url, names, methods: ['GET'], actions: [], localePrefix: undefined },
    params: [],
    fields: new Map(),
  }
}
