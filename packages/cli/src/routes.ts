import { sep } from 'node:path'
import { findEntry, shown } from './app.ts'
import { table } from './command.ts'
import { inspectApp } from './inspect.ts'
import { Mistake } from './mistake.ts'
import { withApp } from './with-app.ts'

export async function routes(file: string | undefined, asJson: boolean): Promise<number> {
  // What the app prints while it starts must not get into the JSON.
  const { write } = process.stdout
  process.stdout.write = process.stderr.write.bind(process.stderr)
  const lists = await withApp(findEntry(file), (app) => inspectApp(app).sites.map((site) => site.list())).finally(
    () => {
      process.stdout.write = write
    },
  )
  if (lists.length === 0) throw new Mistake('The app does not register @pagewright/pages, so it has no pages to list.')

  const pages = lists.flat().map((page) => ({
    ...page,
    file: shown(page.file),
    template: page.template && shown(page.template),
    codeBehind: page.codeBehind && shown(page.codeBehind),
    middleware: page.middleware.map((label) => label.replace(process.cwd() + sep, '')),
  }))
  const rows = pages.map(({ url, methods, file, actions, middleware }) => [
    url,
    methods.filter((method) => method !== 'HEAD' || !methods.includes('GET')).join(' '),
    file,
    actions.join(', '),
    middleware.map((label) => /^"(.*?)" of /.exec(label)?.[1] ?? label.replace(/^number \d+ of /, '')).join(', '),
  ])
  console.log(
    asJson ? JSON.stringify(pages, null, 2) : table([['URL', 'METHODS', 'FILE', 'ACTIONS', 'MIDDLEWARE'], ...rows]),
  )
  return 0
}
