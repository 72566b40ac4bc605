import { median, report } from '../harness/compare.js'
import { compareOverHttp, measureBoot } from '../harness/http.js'
import { inProject, siteOf } from '../harness/project.js'
import { LOCALES } from './contenders.js'

const ROUNDS = 7

async function compareBoots(module) {
  // The first boot fills jiti's cache.
  await measureBoot(module, '1 locale')
  const rounds = []
  for (let round = 0; round < ROUNDS; round++)
    rounds.push([await measureBoot(module, '20 locales'), await measureBoot(module, '1 locale')])
  for (const key of ['seconds', 'heap', 'resident']) {
    const ratio = median(rounds.map(([many, one]) => many[key] / one[key]))
    report(`20 locales / 1 locale: ${key}`, `${ratio.toFixed(2)}x, target 1.5: ${ratio <= 1.5 ? 'met' : 'MISSED'}`)
  }
}

export default async function bench(options) {
  const catalogs = Object.fromEntries(LOCALES.map((locale) => [`locales/${locale}.json`, '{}']))
  await inProject({ ...siteOf(200), ...catalogs }, async (root) => {
    const module = new URL(`contenders.js?${new URLSearchParams({ root })}`, import.meta.url)
    console.log('Booting 200 pages with empty catalogues: less is better')
    await compareBoots(module)
    console.log('A request to one of those pages, under a prefix where there is one')
    const requestFor = (origin, name) => ({ url: `${origin}${name === '20 locales' ? '/ja' : ''}/part15/page150/7` })
    const comparisons = ['1 locale', '20 locales'].map((ours) => ({ ours, peer: 'no i18n' }))
    await compareOverHttp(module, requestFor, comparisons, options)
  })
}
