/** Messages from the app's process to the `dev` command. */
export type ChildMessage =
  | { type: 'listening'; port: number; dirs: string[]; files: string[]; extensions: string[] }
  | { type: 'failed'; message: string; stack: string }
  | { type: 'cleared' }

/** Messages to the app's process. It waits for `start`, so that it can be launched before it is needed. */
export type ParentMessage = { type: 'start'; entry: string } | { type: 'clear' }

/** How long an app gets to run its `onClose` hooks. */
export const CLOSE_MS = 2000
