// Builds the packages that changed, and runs any other tasks that the arguments name. A script, so that
// telemetry is off in every shell.
import { spawnSync } from 'node:child_process'

const command = ['turbo run build', ...process.argv.slice(2)].join(' ')
const env = { ...process.env, TURBO_TELEMETRY_DISABLED: '1' }
const { status, stdout, stderr } = spawnSync(command, { shell: true, env, encoding: 'utf8' })
if (status !== 0) console.error(stdout, stderr)
process.exit(status ?? 1)
