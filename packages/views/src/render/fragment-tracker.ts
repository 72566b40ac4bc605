import type { FragmentState } from '@pagewright/core'

interface TrackedFrame {
  readonly depth: number
  readonly isInFragment: boolean
  run(): unknown
}

/** Tracks which template is running. Only a render that returns a single fragment, or has a snippet, has a tracker. */
export class FragmentTracker implements FragmentState {
  /**
   * While all templates are waiting, this is the one that ran last, which most likely called the running async helper.
   */
  running: TrackedFrame | undefined

  /** Whether the code that is running now is inside the requested fragment. */
  isInside(): boolean {
    return this.running?.isInFragment === true
  }

  run(frame: TrackedFrame): unknown {
    const caller = this.running
    this.running = frame
    try {
      return frame.run()
    } finally {
      if (frame.depth > 0) this.running = caller
    }
  }
}
