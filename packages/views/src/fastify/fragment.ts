import { FRAGMENT, type FragmentHolder } from '@pagewright/core'
import type { FastifyReply } from 'fastify'
import { FragmentTracker } from '../render/fragment-tracker.ts'

/**
 * Records on the reply whether its latest render returns only a fragment. The session plugin reads this to decide
 * whether a flash message will be sent.
 */
export function trackFragment(reply: FastifyReply, fragment: string | undefined): FragmentTracker | undefined {
  const holder = reply as FragmentHolder
  const tracker = fragment === undefined ? undefined : new FragmentTracker()
  if (holder[FRAGMENT] !== tracker) holder[FRAGMENT] = tracker
  return tracker
}
