import { execFileSync, spawn, spawnSync } from 'node:child_process'
import { once } from 'node:events'
import { mkdirSync, readFileSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { setTimeout } from 'node:timers/promises'
import { APP, bin } from '../../../packages/cli/test/app.js'
import { chromiumPath, launchChromium } from '../../support/chromium.js'
import { repository, writeFiles } from '../../support/write.js'
import { median, report } from '../harness/compare.js'
import { onAllCores } from '../harness/cores.js'
import { inProject, siteOf } from '../harness/project.js'

const EDITS = [
  ['a template', 200, (word) => ({ 'pages/index.ejs': `<p><%= word %></p><p>${word}</p>` })],
  ['a code-behind', 1500, (word) => ({ 'pages/index.ejs.ts': `export default { word: '${word}' as string }` })],
]

async function editLoop(cwd) {
  const dev = spawn(process.execPath, [bin, 'dev', '--port', '0'], { cwd, stdio: ['ignore', 'pipe', 'inherit'] })
  const browser = await launchChromium()
  try {
    const [origin] = /http:\S+/.exec(await once(dev.stdout, 'data'))
    const page = await browser.newPage()
    await page.goto(origin)
    for (const [what, target, filesWith] of EDITS) {
      const times = []
      for (let edit = 0; edit < 9; edit++) {
        await setTimeout(1500)
        const [word, start] = [`edit ${edit} of ${what}`, Date.now()]
        writeFiles(cwd, filesWith(word))
        await page.getByText(word).waitFor()
        times.push((await page.evaluate(paintedAt)) - start)
      }
      const time = median(times)
      report(what, `${time.toFixed(0)} ms, target under ${target}: ${time < target ? 'met' : 'MISSED'}`)
    }
  } finally {
    dev.kill()
    await Promise.all([browser.close(), once(dev, 'exit')])
  }
}

const paintedAt = () =>
  new Promise((resolve) => {
    const observer = new PerformanceObserver((list) => resolve(performance.timeOrigin + list.getEntries()[0].startTime))
    observer.observe({ type: 'paint', buffered: true })
  })

function checking(cwd, name, typescript) {
  mkdirSync(join(cwd, 'node_modules'))
  symlinkSync(typescript, join(cwd, 'node_modules/typescript'), 'junction')
  const secondsOf = (...args) => {
    const start = performance.now()
    execFileSync(process.execPath, args, { cwd, stdio: ['ignore', 'ignore', 'inherit'] })
    return (performance.now() - start) / 1000
  }
  const tsc = join(typescript, 'bin/tsc')
  const rounds = Array.from({ length: 5 }, () => [secondsOf(bin, 'check'), secondsOf(tsc)])
  const [ours, peer] = [0, 1].map((index) => median(rounds.map((round) => round[index])))
  report(
    `check / tsc ${name} on the code-behind alone`,
    `${(ours / peer).toFixed(1)}x (${ours.toFixed(1)} s, ${peer.toFixed(1)} s)`,
  )
}

/** Formats copies of the examples' templates, with no indentation and with other quotes than Prettier's default. */
function formatting() {
  const names = execFileSync('git', ['ls-files', '-z', 'examples/*.ejs'], { cwd: repository, encoding: 'utf8' })
  const texts = names.match(/[^\0]+/g).map((name) => readFileSync(join(repository, name), 'utf8').replace(/^ +/gm, ''))
  const pages = Array.from({ length: 200 }, (_, index) => [
    `${index}.ejs`,
    `${texts[index % texts.length]}<!-- ${index} -->`,
  ])
  return inProject({}, (cwd) => {
    const reportCpu = 'data:text/javascript,process.on("exit", () => console.error(JSON.stringify(process.cpuUsage())))'
    const rounds = Array.from({ length: 5 }, () => {
      writeFiles(cwd, Object.fromEntries(pages))
      const start = performance.now()
      const { stderr } = spawnSync(process.execPath, ['--import', reportCpu, bin, 'format'], { cwd })
      const { user, system } = JSON.parse(stderr)
      return [(performance.now() - start) / 1000, (user + system) / 1e6]
    })
    const [time, cpu] = [0, 1].map((index) => median(rounds.map((round) => round[index])))
    report(
      'format',
      `${time.toFixed(1)} s (${cpu.toFixed(1)} s of CPU), target under 2: ${time < 2 ? 'met' : 'MISSED'}`,
    )
  })
}

export default function bench() {
  const compilerOptions = { strict: true, noEmit: true, skipLibCheck: true, module: 'nodenext', types: ['node'] }
  const app = { 'app.ts': APP, 'tsconfig.json': JSON.stringify({ compilerOptions }) }

  return onAllCores(async () => {
    console.log('The time to check 200 pages')
    for (const [name, home] of Object.entries({ 5: 'test/typescript-5', 7: '.' })) {
      await inProject({}, (root) => {
        writeFiles(join(root, 'app'), { 'package.json': '{ "type": "module" }', ...app, ...siteOf(200) })
        checking(join(root, 'app'), name, join(repository, home, 'node_modules/typescript'))
      })
    }

    console.log('The time to format 200 templates')
    await formatting()

    console.log('From a save to the paint in Chromium, on a site of 20 pages')
    if (!chromiumPath) return console.log('  Skipped: needs chromium on PATH, or CHROMIUM_PATH')
    await inProject({ ...app, ...siteOf(19), ...EDITS[0][2]('first'), ...EDITS[1][2]('word') }, editLoop)
  })
}
