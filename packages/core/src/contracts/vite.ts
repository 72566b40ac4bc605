// How the `pagewright` command tells views that Vite's files come from its server, so that there need be no build.

const VITE_SERVER = Symbol.for('pagewright.viteServer')

/** Below that server's base: a script of the command's own, which has to run before the app's entries. */
export const VITE_PREAMBLE = '@pagewright/preamble.js'

/** `base` is the path below which that server answers. The command calls this before it loads the app. */
export function announceViteServer(base: string): void {
  Reflect.set(globalThis, VITE_SERVER, base)
}

export function findViteServer(): string | undefined {
  return Reflect.get(globalThis, VITE_SERVER)
}
