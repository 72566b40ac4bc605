import { existsSync } from 'node:fs'
import { delimiter, join } from 'node:path'
import { chromium } from 'playwright-core'

const onPath = (process.env.PATH ?? '').split(delimiter).map((dir) => join(dir, 'chromium'))
export const chromiumPath = process.env.CHROMIUM_PATH ?? onPath.find(existsSync)

const QUIET = [
  '--disable-quic',
  '--no-first-run',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
]

export const launchChromium = () => chromium.launch({ executablePath: chromiumPath, args: QUIET })
