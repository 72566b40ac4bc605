import { existsSync, statSync } from 'node:fs'
import { resolve } from 'node:path'
import { findCodeFiles, type PathLike, toAppPath } from '@pagewright/core'
import { FolderError, OptionError } from '../errors.ts'

export interface SourceOptions {
  /** The folder of pages. Default `pages`, unless there are `folders` or `maps`. */
  dir?: PathLike
  /** More folders, each served under its key. They take priority over `dir`. */
  folders?: Record<string, PathLike>
  /** URLs and their template files. They take priority over `folders`. */
  maps?: Record<string, PathLike>
}

/** A folder of pages, and where it appears in URLs. */
export interface Mount {
  readonly dir: string
  readonly at: readonly string[]
}

export interface MappedFile {
  readonly template: string
  readonly at: readonly string[]
}

/** Where pages come from. */
export interface Sources {
  /** Highest priority first. */
  readonly mounts: readonly Mount[]
  readonly maps: readonly MappedFile[]
}

export function resolveSources({ dir, folders, maps }: SourceOptions, extensions: readonly string[]): Sources {
  const mounts = Object.entries(folders ?? {})
    .map(([url, path]) => ({ dir: toFolder(path, `folders.${url}`), at: splitUrl(url, 'folders') }))
    .sort((a, b) => b.at.length - a.at.length)
  const base = dir !== undefined || !(folders || maps) ? toFolder(dir ?? 'pages', 'dir') : undefined
  if (base !== undefined) mounts.push({ dir: base, at: [] })

  const mapped = Object.entries(maps ?? {}).map(([url, path]) => {
    const places = [toPath(path, `maps.${url}`)]
    if (base !== undefined && typeof path === 'string') places.push(resolve(base, path))
    const template = places
      .flatMap((place) => [place, ...extensions.map((extension) => `${place}.${extension}`)])
      .filter((file) => extensions.some((extension) => file.endsWith(`.${extension}`)))
      .find((file) => existsSync(file) || findCodeFiles(file).length > 0)
    if (template === undefined) throw new OptionError(`maps.${url}`, `names ${places[0]}, which is not a template.`)
    return { template, at: splitUrl(url, 'maps') }
  })
  return { mounts, maps: mapped }
}

function splitUrl(url: string, option: string): string[] {
  const parts = url.normalize('NFC').split('/').filter(Boolean)
  if (parts.some((part) => /^(\.\.?$|:)/.test(part))) {
    throw new OptionError(option, `has the key "${url}". Write a plain path, with [name] for a parameter.`)
  }
  return parts
}

function toFolder(path: PathLike, option: string): string {
  const dir = toPath(path, option)
  if (!existsSync(dir) || !statSync(dir).isDirectory()) throw new FolderError(dir, option)
  return dir
}

export function toPath(path: PathLike, option: string): string {
  if (typeof path !== 'string' && !(path instanceof URL))
    throw new OptionError(option, 'must be a path or a file: URL.')
  return toAppPath(path)
}
