import type { FragmentState } from '@pagewright/core'
import type { Frame } from './frame.ts'
import type { Html } from './template.ts'

/** Knows which template is running, in a render that gives only a fragment. Other renders have none. */
export class FragmentTracker implements FragmentState {
  /** While every template waits, it is the one that ran last, which is most likely what an async helper works for. */
  running: Frame | undefined

  /** Whether the code that is running now is inside the requested fragment. */
  isInside(): boolean {
    return this.running?.isInFragment === true
  }

  run(frame: Frame): Html {
    const caller = this.running
    this.running = frame
    try {
      return frame.run()
    } finally {
      if (frame.depth > 0) this.running = caller
    }
  }
}
