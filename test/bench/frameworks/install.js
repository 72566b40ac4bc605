// The frameworks are large, and need a newer Node than we do, so they are no dependencies of the repository.
import { spawnSync } from 'node:child_process'
import { cpSync } from 'node:fs'
import { delimiter, dirname, join } from 'node:path'
import { writeFiles } from '../../support/write.js'

/** The package.json of each app in apps/. */
export const MANIFESTS = {
  sveltekit: {
    scripts: { build: 'vite build' },
    devDependencies: {
      '@sveltejs/adapter-node': '6.0.6',
      '@sveltejs/kit': '3.5.3',
      '@sveltejs/vite-plugin-svelte': '7.4.0',
      svelte: '5.63.0',
      vite: '8.4.5',
    },
  },
  astro: {
    scripts: { build: 'astro build' },
    dependencies: { '@astrojs/node': '11.1.14', astro: '7.5.1' },
  },
}
/** What that version of Astro asks for. SvelteKit asks for less. */
export const OLDEST_NODE = '22.23.4'

/** The files of test/bench that each app gets a copy of. */
const SHARED = ['frameworks/apps/shared', 'real/data.js', 'real/locales', 'views/catalog/_data.js']
const IMPORTS = { '#shared/*': './bench/frameworks/apps/shared/*', '#bench/*': './bench/*' }

function run(cwd, command, variables) {
  const env = {
    ...process.env,
    // The builds run on the Node that will serve them.
    PATH: [dirname(process.execPath), process.env.PATH].join(delimiter),
    NODE_ENV: 'production',
    ASTRO_TELEMETRY_DISABLED: '1',
    ...variables,
  }
  const { status, stdout, stderr } = spawnSync(command, { cwd, env, shell: true, encoding: 'utf8' })
  if (status !== 0) throw new Error(`"${command}" failed:\n${stdout}${stderr}`)
}

/** Installs each app into a folder of its name in `dir`, and builds it for production. */
export function installApps(dir) {
  for (const [name, manifest] of Object.entries(MANIFESTS)) {
    const app = join(dir, name)
    cpSync(join(import.meta.dirname, 'apps', name), app, { recursive: true })
    for (const path of SHARED)
      cpSync(join(import.meta.dirname, '..', path), join(app, 'bench', path), { recursive: true })
    writeFiles(app, { 'package.json': JSON.stringify({ type: 'module', imports: IMPORTS, ...manifest }) })
    run(app, 'npm install --include=dev --ignore-scripts --no-audit --no-fund')
    run(app, 'npm run build')
  }
  run(join(dir, 'astro'), 'npm run build', { WITH_CACHE: '1' })
}
