import { fileURLToPath } from 'node:url'
import { createRenderer } from '@pagewright/views'
import { compare, median, report } from '../harness/compare.js'
import { compareOverHttp, measureBoot } from '../harness/http.js'
import { inProject, siteOf } from '../harness/project.js'
import { catalog } from '../views/by-hand.js'
import { catalogOf } from '../views/catalog/_data.js'

async function boots(module) {
  console.log('From the start of a process to listening, with TypeScript code-behind')
  const results = []
  for (const name of ['1 page', '200 pages', '2,000 pages']) {
    const first = await measureBoot(module, name)
    const later = [await measureBoot(module, name), await measureBoot(module, name), await measureBoot(module, name)]
    const [seconds, heap] = ['seconds', 'heap'].map((key) => median(later.map((each) => each[key])))
    report(
      name,
      `${seconds.toFixed(2)} s (${first.seconds.toFixed(2)} s the first time), ${heap.toFixed(0)} MB of heap`,
    )
    results.push({ seconds, heap })
  }
  const [base, small, large] = results
  const growthOf = (key) => `${((large[key] - base[key]) / (small[key] - base[key])).toFixed(1)}x`
  report('10x the pages, less what 1 page costs', `${growthOf('seconds')} the time, ${growthOf('heap')} the heap`)
}

const renderer = createRenderer({ dir: fileURLToPath(new URL('../views/catalog', import.meta.url)), cache: true })
const RENDERERS = { views: (data) => renderer.renderSync('books', data), 'template literals': catalog }

function rendering(render, rows, seconds) {
  const data = catalogOf(rows)
  return () => {
    const start = performance.now()
    let done = 0
    for (; performance.now() - start < seconds * 1000; done += rows) Buffer.from(render(data))
    return (done / (performance.now() - start)) * 1000
  }
}

export default async function bench(options) {
  await inProject({ ...siteOf(1, '1'), ...siteOf(200, '200'), ...siteOf(2000, '2000') }, async (root) => {
    const module = new URL(`contenders.js?${new URLSearchParams({ root })}`, import.meta.url)
    await boots(module)
    console.log('A request to a page of a large site and of a small one: flat time would give 1')
    const requestFor = (origin) => ({ url: `${origin}/part15/page150/7` })
    await compareOverHttp(module, requestFor, [{ ours: '2,000 pages', peer: '200 pages', target: 0.9 }], options)
  })

  for (const [name, render] of Object.entries(RENDERERS)) {
    console.log(`Rendering with ${name} at three sizes: linear time would give 1, and quadratic time 0.1`)
    const sizes = [500, 5000, 50_000].map((rows) => [`${rows} rows`, rendering(render, rows, options.seconds)])
    const steps = sizes.slice(1).map(([ours], index) => ({ ours, peer: sizes[index][0] }))
    await compare(Object.fromEntries(sizes), steps, { rounds: options.rounds, unit: 'rows/s' })
  }
}
