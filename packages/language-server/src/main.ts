import { createRequire } from 'node:module'
import { startServer } from './server.ts'

const args = process.argv.slice(2)

if (args.includes('--version')) {
  console.log(createRequire(import.meta.url)('../package.json').version)
} else if (args.includes('--stdio')) {
  startServer()
} else {
  console.log(
    'Usage: pagewright-language-server --stdio\n\nAn editor starts it, and speaks the Language Server Protocol to it.',
  )
  process.exitCode = args.includes('--help') ? 0 : 1
}
