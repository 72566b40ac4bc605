// This module is copied into each build, where every entry imports it first.
import { readFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { announceBuild } from '@pagewright/core'
import { BuiltApp } from './built-app.ts'
import { FILES, type Manifest } from './manifest.ts'
import { mapStackTraces } from './stack-traces.ts'
import { findVersionConflict } from './versions.ts'

export { isMain } from './main-module.ts'

const dist = dirname(import.meta.dirname)
const manifest: Manifest = JSON.parse(readFileSync(join(import.meta.dirname, FILES.manifest), 'utf8'))

const conflict = findVersionConflict(manifest.plugins, import.meta.filename)
if (conflict !== undefined) throw Object.assign(new Error(conflict), { code: 'PW_BUILD_VERSION' })

mapStackTraces(dist)
announceBuild(new BuiltApp(dist, manifest))
