import { existsSync } from 'node:fs'
import { createRequire } from 'node:module'
import { parseArgs } from 'node:util'
import { describeError, UsageError } from '@pagewright/core/tools'
import type { Command } from './commands/command.ts'
import { COMMANDS } from './commands/commands.ts'
import { formatHelp, formatOverview } from './commands/help.ts'

function parseFlags(name: string, command: Command, args: string[]) {
  const types = Object.entries(command.flags).map(([flag, { value, multiple = false }]) => [
    flag,
    { type: value ? 'string' : 'boolean', multiple },
  ])
  try {
    return parseArgs({ args, options: Object.fromEntries(types), allowPositionals: true })
  } catch (error) {
    throw new UsageError(`${describeError(error).split(/\.\s|\.$/)[0]}. See "pagewright ${name} --help".`)
  }
}

async function main([name, ...args]: string[]): Promise<number> {
  const isHelp = (arg: string) => ['--help', '-h'].includes(arg)
  if (name === undefined || name === 'help' || isHelp(name)) {
    console.log(formatOverview())
    return 0
  }
  if (name === '--version' || name === '-v') {
    // Inside the root package, the command has no manifest of its own.
    const manifest = existsSync(new URL('../package.json', import.meta.url))
      ? '../package.json'
      : '../../../package.json'
    console.log(createRequire(import.meta.url)(manifest).version)
    return 0
  }
  const command = Object.hasOwn(COMMANDS, name) ? COMMANDS[name] : undefined
  if (!command)
    throw new UsageError(`There is no command "${name}". The commands are ${Object.keys(COMMANDS).join(', ')}.`)
  if (args.some(isHelp)) {
    console.log(formatHelp(name, command))
    return 0
  }

  const { values, positionals } = parseFlags(name, command, args)
  if (!command.takesMany && positionals.length !== (command.argument ? 1 : 0)) {
    throw new UsageError(
      `"${name}" takes ${command.argument ? `one ${command.argument}` : 'no argument'}. See "pagewright ${name} --help".`,
    )
  }
  return command.run(values as Record<string, string>, ...positionals)
}

const status = await main(process.argv.slice(2)).catch((error) => {
  // Usage errors and system errors need only their message. Anything else is our bug, and is printed with its stack.
  console.error(error instanceof UsageError || error?.syscall ? `pagewright: ${error.message}` : error)
  return 1
})
// Exit explicitly once the output is flushed, because the app may have left a timer or a connection open.
process.stdout.write('', () => process.exit(status))
