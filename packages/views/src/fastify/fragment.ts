import type { FastifyReply } from 'fastify'
import { FragmentTracker } from '../render/fragment-tracker.ts'

/** Where `@pagewright/session` asks whether a flash that is being read will be sent. It is no API for apps. */
const FRAGMENT = Symbol.for('pagewright.fragment')

/** Notes on the reply whether its latest render gives only a fragment. */
export function trackFragment(reply: FastifyReply, fragment: string | undefined): FragmentTracker | undefined {
  const holder = reply as { [FRAGMENT]?: FragmentTracker | undefined }
  const tracker = fragment === undefined ? undefined : new FragmentTracker()
  if (holder[FRAGMENT] !== tracker) holder[FRAGMENT] = tracker
  return tracker
}
