import { sep } from 'node:path'
import { formatPath, UsageError } from '@pagewright/core/tools'
import { findAnyEntry, findEntry, inspectApp, withAnyApp } from '@pagewright/launcher'
import { formatTable } from '../output/table.ts'

export async function routes(file: string | undefined, asJson: boolean): Promise<number> {
  const entry = (!file && findAnyEntry('.')) || findEntry(file)
  // Send the app's own output to stderr while it starts, so that stdout holds only the table or the JSON.
  const { write } = process.stdout
  process.stdout.write = process.stderr.write.bind(process.stderr)
  const lists = await withAnyApp(entry, (app) => inspectApp(...app.fastifies).sites.map((site) => site.list())).finally(
    () => {
      process.stdout.write = write
    },
  )
  if (lists.length === 0)
    throw new UsageError('The app does not register @pagewright/pages, so it has no pages to list.')

  const pages = lists.flat().map((page) => ({
    ...page,
    file: formatPath(page.file),
    template: page.template && formatPath(page.template),
    codeBehind: page.codeBehind && formatPath(page.codeBehind),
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
    asJson
      ? JSON.stringify(pages, null, 2)
      : formatTable([['URL', 'METHODS', 'FILE', 'ACTIONS', 'MIDDLEWARE'], ...rows]),
  )
  return 0
}
