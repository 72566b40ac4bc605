import { formatTable } from '../output/table.ts'
import type { Command } from './command.ts'
import { COMMANDS } from './commands.ts'

export function formatOverview(): string {
  const rows = Object.entries(COMMANDS).map(([name, { argument = '', summary }]) => [`  ${name} ${argument}`, summary])
  return `Usage: pagewright <command>\n\n${formatTable(rows)}\n\nEach command has --help. "pagewright --version" prints the version.`
}

export function formatHelp(name: string, { argument, summary, flags }: Command): string {
  const rows = Object.entries(flags).map(([flag, { value = '', help }]) => [`  --${flag} ${value}`, help])
  return `Usage: pagewright ${[name, argument ?? []].flat().join(' ')} [options]\n\n${summary}.\n\n${formatTable(rows)}`
}
