import { createRequire } from 'node:module'
import { parseArgs } from 'node:util'
import { type Command, table } from './command.ts'
import { Mistake, messageOf } from './mistake.ts'

const app = { value: '<file>', help: 'The module whose default export is the app. Default: app.ts, app.js or app.mjs' }
const text = (value: unknown) => value as string | undefined

/** Each command loads its own code, so that none pays for another's. */
const COMMANDS: Record<string, Command> = {
  new: {
    summary: 'Write a small app into an empty folder',
    argument: '<dir>',
    flags: {
      from: {
        value: '<spec>',
        help: 'Where npm gets Pagewright: a git URL or a tarball. Default: where this came from',
      },
    },
    run: async (flags, dir) => (await import('./new.ts')).createApp(dir, text(flags.from)),
  },
  dev: {
    summary: 'Serve the app, and reload the browser when a file changes',
    flags: {
      app,
      port: { value: '<port>', help: 'Default: PORT, or 3000' },
      host: { value: '<host>', help: 'Default: 127.0.0.1' },
      ignore: { value: '<path>', multiple: true, help: 'A folder or file that is not watched. May be repeated' },
    },
    run: async (flags) =>
      (await import('./dev/dev.ts')).dev(
        text(flags.app),
        text(flags.host),
        text(flags.port),
        flags.ignore as string[] | undefined,
      ),
  },
  routes: {
    summary: 'List the pages, with their methods, actions and middleware',
    flags: { app, json: { help: 'Print JSON' } },
    run: async (flags) => (await import('./routes.ts')).routes(text(flags.app), flags.json === true),
  },
  check: {
    summary: 'Check the templates against the data that their pages give them',
    flags: { app },
    run: async (flags) => (await import('./check/check.ts')).check(text(flags.app)),
  },
}

function overview(): string {
  const rows = Object.entries(COMMANDS).map(([name, { argument = '', summary }]) => [`  ${name} ${argument}`, summary])
  return `Usage: pagewright <command>\n\n${table(rows)}\n\nEach command has --help. "pagewright --version" prints the version.`
}

function helpOf(name: string, { argument, summary, flags }: Command): string {
  const rows = Object.entries(flags).map(([flag, { value = '', help }]) => [`  --${flag} ${value}`, help])
  return `Usage: pagewright ${[name, argument ?? []].flat().join(' ')} [options]\n\n${summary}.\n\n${table(rows)}`
}

function read(name: string, command: Command, args: string[]) {
  const types = Object.entries(command.flags).map(([flag, { value, multiple = false }]) => [
    flag,
    { type: value ? 'string' : 'boolean', multiple },
  ])
  try {
    return parseArgs({ args, options: Object.fromEntries(types), allowPositionals: true })
  } catch (error) {
    throw new Mistake(`${messageOf(error).split(/\.\s|\.$/)[0]}. See "pagewright ${name} --help".`)
  }
}

async function main([name, ...args]: string[]): Promise<number> {
  const isHelp = (arg: string) => ['--help', '-h'].includes(arg)
  if (name === undefined || name === 'help' || isHelp(name)) {
    console.log(overview())
    return 0
  }
  if (name === '--version' || name === '-v') {
    console.log(createRequire(import.meta.url)('../package.json').version)
    return 0
  }
  const command = Object.hasOwn(COMMANDS, name) ? COMMANDS[name] : undefined
  if (!command)
    throw new Mistake(`There is no command "${name}". The commands are ${Object.keys(COMMANDS).join(', ')}.`)
  if (args.some(isHelp)) {
    console.log(helpOf(name, command))
    return 0
  }

  const { values, positionals } = read(name, command, args)
  if (positionals.length !== (command.argument ? 1 : 0)) {
    throw new Mistake(
      `"${name}" takes ${command.argument ? `one ${command.argument}` : 'no argument'}. See "pagewright ${name} --help".`,
    )
  }
  return command.run(values as Record<string, string>, positionals[0] ?? '')
}

const status = await main(process.argv.slice(2)).catch((error) => {
  // The errors of the system have a message that says it all. Any other is a fault of ours, and keeps its stack.
  console.error(error instanceof Mistake || error?.syscall ? `pagewright: ${error.message}` : error)
  return 1
})
// An app that was loaded may have left a timer or a connection open.
process.stdout.write('', () => process.exit(status))
