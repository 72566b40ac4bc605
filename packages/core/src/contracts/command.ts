// What the `pagewright` command tells the plugins, before it loads the app.
import type { BuildRecorder } from './build.ts'
import { INSPECT, type ViewsInspection } from './inspect.ts'

export interface Command {
  /** `build`: gets what the plugins find on the disk. */
  readonly record?: BuildRecorder
  /** `check`: says whether the app should start without a code-behind or a guard that cannot be imported. */
  readonly skipsCode?: (file: string) => boolean
  /** `check`: is told of each `createRenderer()`, which no decorator leads to. */
  readonly onRenderer?: (inspect: () => ViewsInspection) => void
  /** The path below which Vite's server answers, so that there need be no build of the assets. */
  readonly viteBase?: string
}

/** Below `viteBase`: a script of the command's own, which has to run before the app's entries. */
export const VITE_PREAMBLE = '@pagewright/preamble.js'

export function announceCommand(command: Command): void {
  Reflect.set(globalThis, INSPECT, { ...findCommand(), ...command })
}

/** Returns `undefined` in an app that runs by itself. */
export function findCommand(): Command | undefined {
  return Reflect.get(globalThis, INSPECT)
}
