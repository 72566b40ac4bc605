// A host renders templates without our views: ejs itself, Express, Hexo, Sails or a code generator.
import { existsSync, readFileSync } from 'node:fs'
import { basename, dirname, join } from 'node:path'
import { isFile } from '@pagewright/templates'

/** What a project's `package.json` tells of its host. Its data, its helpers and its options are not known. */
export interface Host {
  /** The folder of the `package.json`. */
  readonly root: string | undefined
  /** The major version of ejs, if the project has only one. */
  readonly ejsVersion: number | undefined
  /** Whether it depends on a package that renders EJS. */
  readonly usesEjs: boolean
  /** Whether `partial()` and `layout()` are those of ejs-mate, which name files. */
  readonly hasMate: boolean
  /** A generator prints what a developer has given it, and no visitor's text. */
  readonly isGenerator: boolean
  /** So does a theme of Hexo, whose settings and titles may well hold HTML on purpose. */
  readonly isStaticSite: boolean
}

interface Manifest {
  readonly name?: string
  readonly dependencies?: Record<string, string>
  readonly devDependencies?: Record<string, string>
  readonly peerDependencies?: Record<string, string>
}

/** These render with an ejs of their own, whatever version the project has. */
const BRINGS_EJS = /^(ejs-(mate|locals)|koa-ejs|@koa\/ejs|sails|hexo|hexo-renderer-ejs|egg-view-ejs|ejs-.*loader)$/
const GENERATOR =
  /(^|\/)(generator-|create-|yeoman-|vue-cli-plugin-|(hygen|mem-fs-editor|sao|gluegun)$)|-generat(or|e)$/

export function readHost(dir: string): Host {
  const root = findPackageRoot(dir)
  const { name, dependencies, devDependencies, peerDependencies } = readManifest(root)
  const ranges = { ...peerDependencies, ...devDependencies, ...dependencies }
  const names = Object.keys(ranges)
  const bringsEjs = names.some((each) => BRINGS_EJS.test(each))
  const major = bringsEjs ? undefined : /^[~^=v]*(\d+)(\.[\w.-]*)?$/.exec(String(ranges.ejs))?.[1]
  const isServer = names.some((each) => /^(express|fastify|koa|sails)$/.test(each))
  return {
    root,
    // Sails has stayed on ejs 2.
    ejsVersion: 'sails' in ranges ? 2 : major === undefined ? undefined : Number(major),
    usesEjs: bringsEjs || 'ejs' in ranges,
    hasMate: 'ejs-mate' in ranges || 'ejs-locals' in ranges,
    isStaticSite: [String(name), ...names].some((each) => /(^|\/)hexo(-theme-|$)/.test(each)) || isTheme(root ?? dir),
    isGenerator: !isServer && [String(name), ...Object.keys({ ...dependencies })].some((each) => GENERATOR.test(each)),
  }
}

/** Whether a build or an install may write this file, which a fresh clone then lacks. */
export function mayBeBuilt(name: string, { root }: Host): boolean {
  const file = join(root ?? '', '.gitignore')
  const lines = root && isFile(file) ? readFileSync(file, 'utf8').split('\n') : []
  const ignored = ['build', 'dist', 'node_modules', ...lines.map((line) => basename(line.trim().replace(/\/\*+$/, '')))]
  return name.split('/').some((part) => part !== '' && (ignored.includes(part) || ignored.includes(`${part}.ejs`)))
}

function isTheme(dir: string): boolean {
  const has = (folder: string) => ['layout', '_config.yml'].every((name) => existsSync(join(folder, name)))
  return has(dir) || has(dirname(dir))
}

export function findPackageRoot(dir: string): string | undefined {
  if (existsSync(join(dir, 'package.json'))) return dir
  return dir === dirname(dir) ? undefined : findPackageRoot(dirname(dir))
}

function readManifest(root: string | undefined): Manifest {
  try {
    return root ? Object(JSON.parse(readFileSync(join(root, 'package.json'), 'utf8').replace(/^\uFEFF/, ''))) : {}
  } catch {
    // In a generator, the file may be a template itself.
    return {}
  }
}
