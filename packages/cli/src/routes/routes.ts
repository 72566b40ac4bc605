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
    shortenLabels(middleware).join(', '),
  ])
  console.log(
    asJson
      ? JSON.stringify(pages, null, 2)
      : formatTable([['URL', 'METHODS', 'FILE', 'ACTIONS', 'MIDDLEWARE'], ...rows]),
  )
  return 0
}

/** Middleware without a name is shown as its file, with its number if that file has more of the kind. */
function shortenLabels(labels: readonly string[]): string[] {
  const unnamed = labels.map((label) => /^number (\d+) of (.*)/.exec(label))
  return labels.map((label, index) => {
    const [, number, origin] = unnamed[index] ?? []
    if (origin === undefined) return /^"(.*?)" of /.exec(label)?.[1] ?? label
    return unnamed.filter((each) => each?.[2] === origin).length > 1 ? `${origin} #${number}` : origin
  })
}
