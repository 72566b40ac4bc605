import { type HtmlString, type Markup, type UrlString, VITE_PREAMBLE } from '@pagewright/core'
import { type Assets, joinUrl, normalizeName } from '../assets/assets.ts'
import type { Chunk, Manifest } from '../assets/manifest.ts'
import { HelperError, quote } from '../errors.ts'
import { checkArgument } from '../promises/pending.ts'
import type { Frame } from '../render/runtime.ts'
import { safeHtml } from '../render/safe.ts'
import { formatAttributes } from './attrs.ts'
import type { HelperSet } from './helper-set.ts'

export interface AssetHelpers {
  /** The URL of a static file. */
  asset(name: string): UrlString
  /** The scripts and stylesheets of Vite's entries. */
  vite(...entries: (string | readonly string[])[]): HtmlString
}

export const assetHelpers: HelperSet<AssetHelpers> = {
  asset: { isPerRender: true, resolve: (_, { assets }) => asset.bind(undefined, assets) },
  vite: { hasCommonName: true, resolve: (frame, { assets }) => vite.bind(undefined, assets, frame) },
}

/** The URLs that some entries need. */
interface EntryUrls {
  readonly styles: readonly string[]
  readonly scripts: readonly string[]
  readonly preloads: readonly string[]
}

const STYLESHEET = /\.(css|less|s[ac]ss|styl(us)?|p(ost)?css|sss)$/

function asset(assets: Assets, name: unknown): string {
  return assets.resolve(checkName('asset', name))
}

function vite(assets: Assets, { render }: Frame, ...given: unknown[]): Markup {
  const names = (given.length === 0 ? [undefined] : given.flat()).map((name) => normalizeName(checkName('vite', name)))
  const { styles, scripts, preloads } = assets.viteServer
    ? listSources(assets.viteServer, names)
    : getBuilt(assets, names)
  const { script, style } = render.nonce
  // Outside a layout the tags are written last, where the escaping of an XML page cannot close them.
  const end = render.escaping === 'xml' ? '/>' : '>'
  const tags = [
    // Vite's code gives this nonce to the tags that it adds: styles while it serves, and preloads in a build.
    ...(script || style
      ? [`<meta ${formatAttributes({ property: 'csp-nonce', nonce: assets.viteServer ? style : script })}${end}`]
      : []),
    ...styles.map((href) => `<link ${formatAttributes({ rel: 'stylesheet', href, nonce: style })}${end}`),
    ...scripts.map((src) => `<script ${formatAttributes({ type: 'module', src, nonce: script })}></script>`),
    ...preloads.map((href) => `<link ${formatAttributes({ rel: 'modulepreload', href, nonce: script })}${end}`),
  ]
  const printed = render.once(vite, () => new Set<string>())
  const write = () => tags.filter((tag) => !printed.has(tag) && printed.add(tag)).join('\n')
  // A stylesheet that was linked twice would override those between. A layout renders last, but its tags come first.
  return safeHtml(render.isInLayout ? write() : render.printLast(write))
}

function listSources(base: string, names: readonly string[]): EntryUrls {
  const urls = ['@vite/client', VITE_PREAMBLE, ...names].map((name) => joinUrl(base, name))
  return {
    styles: urls.filter((url) => STYLESHEET.test(url)),
    scripts: urls.filter((url) => !STYLESHEET.test(url)),
    preloads: [],
  }
}

/** By the entries' names. Only those of the manifest get here. */
const built = new WeakMap<Assets, Map<string, EntryUrls>>()

function getBuilt(assets: Assets, names: readonly string[]): EntryUrls {
  const known = built.get(assets) ?? new Map<string, EntryUrls>()
  const key = names.join('\n')
  const urls = known.get(key) ?? listBuilt(assets, names)
  if (known.size < 1000 && !known.has(key)) built.set(assets, known.set(key, urls))
  return urls
}

function listBuilt(assets: Assets, names: readonly string[]): EntryUrls {
  const { manifest } = assets
  if (manifest === undefined)
    throw new HelperError(
      'vite',
      'needs the option "assets.manifest", or else a vite.config file and "pagewright dev" or "pagewright build".',
    )
  const entries = names.map((name) => findEntry(manifest, name))
  const chunks = manifest.listWithImports(entries)
  const isScript = ({ file }: Chunk) => !STYLESHEET.test(file)
  // With `cssCodeSplit: false`, all styles are in this file, which no chunk lists.
  const allStyles = manifest.find('style.css')
  // The styles that scripts import come last, as they do from Vite's server.
  const styles = [
    ...entries.filter((entry) => !isScript(entry)).map(({ file }) => file),
    ...chunks.flatMap(({ css = [] }) => css),
  ]
  if (allStyles && !allStyles.isEntry) styles.push(allStyles.file)
  const toUrl = ({ file }: Chunk) => assets.toUrl(file)
  return {
    styles: styles.map((file) => assets.toUrl(file)),
    scripts: entries.filter(isScript).map(toUrl),
    preloads: chunks.filter((chunk) => isScript(chunk) && !entries.includes(chunk)).map(toUrl),
  }
}

function findEntry(manifest: Manifest, name: string): Chunk {
  const chunk = manifest.find(name)
  if (chunk !== undefined) return chunk
  const entries = manifest.listEntries().join(', ') || 'none'
  throw new HelperError(
    'vite',
    `found no ${quote(name)} in the manifest. Add it to Vite's input. The entries are: ${entries}.`,
  )
}

function checkName(helper: string, name: unknown): string {
  checkArgument(helper, name)
  if (typeof name !== 'string') throw new HelperError(helper, `takes a path, but got ${quote(name)}.`)
  return name
}
