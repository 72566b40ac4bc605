// Builds the packages that changed. A script, so that telemetry is off in every shell.
import { spawnSync } from 'node:child_process'

const env = { ...process.env, TURBO_TELEMETRY_DISABLED: '1' }
const { status, stdout, stderr } = spawnSync('turbo run build', { shell: true, env, encoding: 'utf8' })
if (status !== 0) console.error(stdout, stderr)
process.exit(status ?? 1)
