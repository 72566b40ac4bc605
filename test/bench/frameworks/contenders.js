import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { contenders as real } from '../real/contenders.js'
import { contenders as views } from '../views/contenders.js'

const apps = new URL(import.meta.url).searchParams.get('apps')

/** Each adapter exports the request listener that its own server uses. */
const importHandler = async (path) => (await import(pathToFileURL(join(apps, path)))).handler

const astro = (dist) => () => {
  process.env.ASTRO_NODE_AUTOSTART = 'disabled'
  return importHandler(`astro/${dist}/server/entry.mjs`)
}

export const contenders = {
  'Pagewright, the catalog': views.pages,
  Pagewright: real.Pagewright,
  'Pagewright, cached': real['Pagewright, cached'],
  SvelteKit: () => importHandler('sveltekit/build/handler.js'),
  Astro: astro('dist'),
  'Astro, cached': astro('dist-cached'),
}
