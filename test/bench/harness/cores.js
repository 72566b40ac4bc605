import { spawnSync } from 'node:child_process'
import { cpus } from 'node:os'

const moveTo = (cores) => spawnSync('taskset', ['-acp', cores, String(process.pid)]).status === 0

/** The load comes from this process on core 1, and servers get core 0. */
export const isPinned = cpus().length > 1 && moveTo('1')

export const onServerCore = (command) => (isPinned ? ['taskset', '-c', '0', ...command] : command)

/** For what a developer runs, which has the whole machine. */
export async function onAllCores(run) {
  if (isPinned) moveTo(`0-${cpus().length - 1}`)
  await run()
  if (isPinned) moveTo('1')
}
