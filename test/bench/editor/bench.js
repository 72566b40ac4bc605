import { APP } from '../../../packages/cli/test/app.js'
import { bin, Editor } from '../../../packages/language-server/test/editor.js'
import { median, report } from '../harness/compare.js'
import { onAllCores } from '../harness/cores.js'
import { inProject, siteOf } from '../harness/project.js'

const PAGE = 'pages/part15/page150.ejs'
const WARM_UP = 10

async function time(run) {
  const start = performance.now()
  await run()
  return performance.now() - start
}

/** `run` gets the page's text with an edit that the server has not seen, and its result must contain `expected`. */
async function measure(what, target, rounds, text, run, expected) {
  const times = []
  for (let round = 0; round < WARM_UP + rounds; round++) {
    times.push(
      await time(async () => {
        const result = String(await run(`<% const edit = ${round} %>${text}`))
        if (!result.includes(expected)) throw new Error(`${what} gave ${result}`)
      }),
    )
  }
  const warm = times.slice(WARM_UP)
  const figures = `${median(warm).toFixed(0)} ms (at most ${Math.max(...warm).toFixed(0)})`
  report(what, `${figures}, target under ${target}: ${median(warm) < target ? 'met' : 'MISSED'}`)
}

export default function bench({ rounds }) {
  const compilerOptions = { strict: true, module: 'nodenext', types: ['node'] }
  const site = { 'app.ts': APP, 'tsconfig.json': JSON.stringify({ compilerOptions }), ...siteOf(200) }
  const text = site[PAGE]

  console.log('From an edit to the answer of the language server, in an app of 200 pages')
  return onAllCores(() =>
    inProject(site, async (root) => {
      const start = performance.now()
      const editor = await Editor.start(root, { trusted: true }, [bin])
      try {
        await editor.complete(PAGE, `${text}<%= ‸ %>`)
        report('the first completion, from the start', `${(performance.now() - start).toFixed(0)} ms`)
        // Links are checked only once the app has started.
        for (let round = 0; (await editor.diagnose(PAGE, `<a href="/no/${round}"></a>`)).length === 0; round++);
        report('until the app is learned', `${(performance.now() - start).toFixed(0)} ms`)

        const complete = (marked) => editor.complete(PAGE, marked)
        await measure('completion of a property', 100, rounds, `${text}<%= rows[0].‸ %>`, complete, 'count')
        await measure('completion of a name', 100, rounds, `${text}<%= ti‸ %>`, complete, 'title')
        await measure('completion of a page', 100, rounds, `${text}<%= url('‸') %>`, complete, 'part19/page199')
        await measure('diagnostics', 500, rounds, `${text}<%= titel %>`, (each) => editor.diagnose(PAGE, each), 'titel')
        const renaming = await time(() => editor.rename(PAGE, text.replace('title', '‸title'), 'heading'))
        report('a rename', `${renaming.toFixed(0)} ms`)
      } finally {
        await editor.stop()
      }
    }),
  )
}
