// Empties a package's dist, so that the output of a deleted source file is never packed.
import { rmSync } from 'node:fs'

rmSync('dist', { recursive: true, force: true })
