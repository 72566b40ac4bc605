import { mkdtempSync, realpathSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { writeProject } from '../../support/write.js'

/** Runs `use(dir)` in a temporary app with these files, which can import what the repository has installed. */
export async function inProject(files, use) {
  const dir = realpathSync(mkdtempSync(join(tmpdir(), 'pagewright-bench-')))
  try {
    writeProject(dir, files)
    return await use(dir)
  } finally {
    rmSync(dir, { recursive: true, force: true })
  }
}

const TEMPLATE = `<h1><%= title %></h1>
<ul><% for (const row of rows) { %><li><%= row.name %>: <%= row.count.toFixed(1) %></li><% } %></ul>`

const codeOf = (index, type) => `import { definePage } from '@pagewright/pages'

export default definePage({
  params: { id: '${type}' },
  load: ({ params }) => ({ title: 'Page ${index}', rows: [{ name: 'First', count: Number(params.id) as number }] }),
})`

/** The files of a site with `count` pages, ten to a folder. Each has a parameter and a TypeScript code-behind. */
export function siteOf(count, dir = 'pages', type = 'int') {
  const files = {}
  for (let index = 0; index < count; index++) {
    const page = `${dir}/part${Math.floor(index / 10)}/page${index}.ejs`
    Object.assign(files, { [page]: TEMPLATE, [`${page}.ts`]: codeOf(index, type) })
  }
  return files
}
