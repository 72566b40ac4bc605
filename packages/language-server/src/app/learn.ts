import { fork } from 'node:child_process'
import type { Snapshot } from './snapshot.ts'

export type Outcome = { readonly snapshot: Snapshot } | { readonly failure: string }

/** The child has time limits of its own. This one is for an app that never yields. */
const LIMIT_MS = 60_000

/** Starts the app in a process of its own, so that neither its output nor its faults reach the server. */
export function learnApp(root: string, entry: string, signal: AbortSignal): Promise<Outcome> {
  const child = fork(new URL('child.js', import.meta.url), [entry], {
    cwd: root,
    execArgv: [],
    stdio: ['ignore', 'ignore', 'ignore', 'ipc'],
    serialization: 'advanced',
    signal,
    timeout: LIMIT_MS,
    killSignal: 'SIGKILL',
  })
  const kill = () => child.kill('SIGKILL')
  process.once('exit', kill)

  return new Promise<Outcome>((resolve) => {
    const fail = (reason: string) => resolve({ failure: `The app does not start: ${reason}` })
    child.once('message', (outcome) => resolve(outcome as Outcome))
    child.once('error', (error) => fail(error.message))
    child.once('close', (code, endSignal) =>
      fail(
        child.killed
          ? `It was stopped after ${LIMIT_MS / 1000} seconds.`
          : `It ended its process (${code ?? endSignal}).`,
      ),
    )
  }).finally(() => process.off('exit', kill))
}
