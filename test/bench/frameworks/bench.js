import { mkdtempSync, realpathSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { onAllCores } from '../harness/cores.js'
import { compareOverHttp } from '../harness/http.js'
import { fillCache, logIn } from '../real/bench.js'
import { comparable as withoutEngineMarks } from '../views/bench.js'
import { installApps, MANIFESTS, OLDEST_NODE } from './install.js'

/** The frameworks also drop the spaces around tags. */
const comparable = (html) => withoutEngineMarks(html).replace(/\s*(<[^<>]*>)\s*/g, '$1')

async function compareApps(apps, options) {
  const module = new URL(`contenders.js?${new URLSearchParams({ apps })}`, import.meta.url)
  function scenario(title, requestFor, ours, peers) {
    console.log(title)
    const comparisons = peers.map((peer) => ({ ours, peer }))
    return compareOverHttp(
      module,
      async (origin, name) => ({ ...(await requestFor(origin, name)), comparable }),
      comparisons,
      options,
    )
  }

  const peers = ['SvelteKit', 'Astro']
  await scenario('The catalog', (origin) => ({ url: `${origin}/books` }), 'Pagewright, the catalog', peers)
  await scenario('The real page, for a signed-in visitor', logIn, 'Pagewright', peers)
  await scenario('The real page from the cache, for an anonymous visitor', fillCache, 'Pagewright, cached', [
    'Astro, cached',
  ])
}

export default async function bench(options) {
  const { sveltekit, astro } = MANIFESTS
  const frameworks = `SvelteKit ${sveltekit.devDependencies['@sveltejs/kit']} and Astro ${astro.dependencies.astro}`
  if (process.versions.node.localeCompare(OLDEST_NODE, 'en', { numeric: true }) < 0) {
    console.log(`Skipped: ${frameworks} need Node ${OLDEST_NODE} or later, and this is Node ${process.versions.node}.`)
    return
  }

  console.log(`Installing ${frameworks} into a temporary folder, and building their apps`)
  const dir = realpathSync(mkdtempSync(join(tmpdir(), 'pagewright-frameworks-')))
  try {
    await onAllCores(() => installApps(dir))
    await compareApps(dir, options)
  } finally {
    rmSync(dir, { recursive: true, force: true })
  }
}
