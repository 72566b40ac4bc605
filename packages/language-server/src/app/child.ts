// The process in which the user's app is started. It sends back a snapshot, or why there is none.

import { describeError } from '@pagewright/core/tools'
import { describeApp, withAnyApp } from '@pagewright/launcher'
import type { Outcome } from './learn.ts'
import { takeSnapshot } from './snapshot.ts'

const send = process.send?.bind(process)
// An app that sees `process.send` may take its parent for a process manager.
process.send = undefined
process.once('disconnect', () => process.exit())
// Without this, an app that awaits a promise that never settles would be noticed only at the time limit.
process.channel?.unref()

const outcome: Outcome = await withAnyApp(process.argv[2] as string, async (app) => ({
  snapshot: takeSnapshot(await describeApp(app)),
})).catch((error) => ({ failure: describeError(error) }))

process.channel?.ref()
send?.(outcome, () => process.exit())
