// A build is written beside dist/, and takes its place only when it is complete.
import { randomBytes } from 'node:crypto'
import { existsSync, lstatSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs'
import { dirname, join, relative, resolve } from 'node:path'
import { formatPath, UsageError } from '@pagewright/core/tools'
import { BUILD_FOLDER, FILES } from '../runtime/manifest.ts'

const CONTENTS = join(BUILD_FOLDER, FILES.contents)
const MADE_BY_FILE_MANAGERS = /(^|[\\/])(\.DS_Store|Thumbs\.db)$/
const TEMPORARY_FOLDER = /^\.dist-(\d+)(-[0-9a-f]{8})?(-old)?$/

/** The folder that will become dist/. */
export class NewDist {
  readonly dir = resolve(`.dist-${process.pid}-${randomBytes(4).toString('hex')}`)

  /** Creates the folder of a file, and returns its absolute path. */
  prepare(path: string): string {
    const file = join(this.dir, path)
    mkdirSync(dirname(file), { recursive: true })
    return file
  }

  write(path: string, content: string | Uint8Array): void {
    writeFileSync(this.prepare(path), content)
  }

  /** Archives and git drop a folder that is empty. */
  keepFolder(path: string): void {
    if (!existsSync(join(this.dir, path))) this.write(join(path, '.keep'), '')
  }
}

/** Removes the folders of builds that were killed. In a container, every build may have the same process id. */
export function removeAbandonedBuilds(): void {
  for (const name of readdirSync('.')) {
    const pid = Number(TEMPORARY_FOLDER.exec(name)?.[1])
    if (pid === process.pid || (pid > 0 && !isRunning(pid))) rmSync(name, { recursive: true, force: true })
  }
}

function isRunning(pid: number): boolean {
  try {
    // Signal 0 only asks whether the process exists.
    return process.kill(pid, 0)
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EPERM'
  }
}

/** Throws if dist/ has a file that no build has written, such as a database of the app, which replacing it would lose. */
export function checkDist(): void {
  if (lstatSync('dist', { throwIfNoEntry: false })?.isDirectory() === false)
    throw new UsageError(
      'A build replaces dist, which is a link or a file. Remove it, and copy the build to its place afterwards.',
    )
  if (!existsSync('dist')) return
  const list = join('dist', CONTENTS)
  const written = new Set([CONTENTS, ...(existsSync(list) ? JSON.parse(readFileSync(list, 'utf8')) : [])])
  const [first, ...more] = listContents('dist').filter(
    (path) => !written.has(path) && !MADE_BY_FILE_MANAGERS.test(path),
  )
  if (first === undefined) return
  const others = more.length > 0 ? ` and ${more.length} more` : ''
  throw new UsageError(
    `A build replaces dist/, which has ${formatPath(join('dist', first))}${others} that no build has written. Move what you want to keep, and remove dist/.`,
  )
}

export async function withNewDist(fill: (dist: NewDist) => Promise<void>): Promise<void> {
  const dist = new NewDist()
  const old = `${dist.dir}-old`
  function cleanUp(): void {
    if (existsSync(old) && !existsSync('dist')) renameSync(old, 'dist')
    for (const dir of [dist.dir, old]) rmSync(dir, { recursive: true, force: true })
  }
  // Without a listener, a signal would end the process before that.
  process.once('exit', cleanUp).once('SIGINT', stop).once('SIGTERM', stop)

  await fill(dist)
  dist.write(CONTENTS, JSON.stringify(listContents(dist.dir)))
  // The running app may have written there in the meantime.
  checkDist()
  if (existsSync('dist')) renameSync('dist', old)
  renameSync(dist.dir, 'dist')
}

function stop(): void {
  process.exit(1)
}

function listContents(root: string, dir = root): string[] {
  return readdirSync(dir, { withFileTypes: true }).flatMap((entry) =>
    entry.isDirectory() ? listContents(root, join(dir, entry.name)) : relative(root, join(dir, entry.name)),
  )
}
