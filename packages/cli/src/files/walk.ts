import { existsSync, readdirSync, realpathSync, statSync } from 'node:fs'
import { join } from 'node:path'

/** Lists the files under a folder, and follows links. */
export function walk(
  dir: string,
  accepts: (path: string, name: string) => boolean,
  above: readonly string[] = [],
): string[] {
  const real = realpathSync(dir)
  if (above.includes(real)) return []
  return readdirSync(dir).flatMap((name) => {
    const path = join(dir, name)
    if (name === 'node_modules' || !existsSync(path) || !accepts(path, name)) return []
    const stats = statSync(path)
    return stats.isDirectory() ? walk(path, accepts, [...above, real]) : stats.isFile() ? path : []
  })
}
