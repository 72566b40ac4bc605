import { findCodeFiles } from '@pagewright/core'

/** Pages refuses a template with two, and the editor goes on with the first. */
export function findCodeBehind(template: string): string | undefined {
  return findCodeFiles(template)[0]
}
