import { readdirSync, readFileSync } from 'node:fs'
import { basename, dirname } from 'node:path'
import { findMisnamedGuard, GUARD_ADVICE, type PagesInspection } from '@pagewright/core'
import { listFiles } from '@pagewright/core/tools'
import type { Problem } from '../problem.ts'

/** Finds a file that looks like a guard and is none, which leaves its folder open to everyone. */
export function checkGuardNames(sites: readonly PagesInspection[]): Problem[] {
  const files = new Set(sites.flatMap(({ dirs }) => dirs.flatMap(listFiles)))
  const isMisnamed = (file: string) =>
    findMisnamedGuard([basename(file)]) !== undefined && findMisnamedGuard(readdirSync(dirname(file))) !== undefined
  return [...files].filter(isMisnamed).map((file) => ({
    file,
    text: readFileSync(file, 'utf8'),
    offset: 0,
    message: `This file ${GUARD_ADVICE}`,
    isWarning: true,
  }))
}
