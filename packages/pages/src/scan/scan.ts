import { existsSync } from 'node:fs'
import { dirname, relative, sep } from 'node:path'
import {
  ERROR_STEM,
  findCodeFiles,
  findSpecialStem,
  isWithin,
  LAYOUT_STEM,
  listPathParts,
  NOT_FOUND_STEM,
  type SpecialStem,
} from '@pagewright/core'
import { ConflictError, FileNameError } from '../errors.ts'
import { MAPS, type PageFiles } from '../page/page.ts'
import { classifyFile, parseSegments } from './file-name.ts'
import { Guards } from './guards.ts'
import type { MappedFile, Mount, Sources } from './sources.ts'
import { walk } from './walk.ts'

/** The files of a site, as plain data. A folder has at most one layout, and one error page of each kind. */
export type SiteFiles = Record<'pages' | SpecialStem, PageFiles[]>

/** A template and its code-behind. */
interface Pair {
  readonly stem: string
  readonly folder: readonly string[]
  template?: string
  code?: string
}

export function scan(sources: Sources, extensions: readonly string[], warn: (message: string) => void): SiteFiles {
  const site: SiteFiles = { pages: [], [LAYOUT_STEM]: [], [NOT_FOUND_STEM]: [], [ERROR_STEM]: [] }
  const guards = new Guards(sources.mounts)
  site.pages.push(...sources.maps.map((mapped) => describeMappedPage(mapped, sources.mounts, guards)))

  for (const [source, mount] of sources.mounts.entries()) {
    for (const { stem, folder, template, code } of findPairs(mount, extensions, warn)) {
      const special = findSpecialStem(stem)
      const path = parseSegments(listPathParts(folder, stem), template ?? code ?? '')
      const name = [...folder, stem].join('/')
      const files = { name, path, folder, source, template, code, guards: guards.find(folder, [template, code]) }

      if (special === LAYOUT_STEM && template === undefined) {
        throw new FileNameError(code, `it is the code of a layout that does not exist. Add _layout.${extensions[0]}.`)
      }
      if (special === undefined) site.pages.push(files)
      else if (!site[special].some((each) => each.name === name)) site[special].push(files)
    }
  }
  return site
}

function findPairs(mount: Mount, extensions: readonly string[], warn: (message: string) => void): Iterable<Pair> {
  const pairs = new Map<string, Pair>()
  for (const { file, name, folder } of walk(mount.dir, warn)) {
    const parsed = classifyFile(file, name, extensions)
    if (parsed === undefined) continue
    const key = [...mount.at, ...folder, parsed.stem].join('/')
    const pair = pairs.get(key) ?? { stem: parsed.stem, folder: [...mount.at, ...folder] }
    const part = parsed.role === 'code' ? 'code' : 'template'
    if (pair[part] !== undefined) throw new ConflictError(pair[part], file, `the page "${key}"`)
    pairs.set(key, { ...pair, [part]: file })
  }
  return pairs.values()
}

function describeMappedPage({ template, at }: MappedFile, mounts: readonly Mount[], guards: Guards): PageFiles {
  const name = at.join('/') || 'index'
  const [code, other] = findCodeFiles(template)
  if (other !== undefined) throw new ConflictError(code, other, `the page "${name}"`)

  // A mapped file that is inside a pages folder still belongs to that folder, whatever URL it is served at.
  const home = mounts.find((mount) => isWithin(mount.dir, template))
  const folder = home
    ? [...home.at, ...relative(home.dir, dirname(template)).split(sep).filter(Boolean)]
    : at.slice(0, -1)
  const found = existsSync(template) ? template : undefined
  const path = parseSegments(at, template)
  // The page uses that folder's layouts, so the folder's guards must apply too.
  const all = new Set([...guards.find(at, [found, code]), ...guards.find(folder, [])])
  return { name, path, folder, source: MAPS, template: found, code, guards: [...all] }
}
