// Checks the names in `asset()` and `vite()`.
import { existsSync } from 'node:fs'
import { join, relative, sep } from 'node:path'
import type { AnyNode } from 'acorn'
import type { Problem } from '../../problem.ts'
import { isBuiltIn, type Project } from '../../read/project.ts'
import { listAlternatives, readStringLiteral } from '../../read/syntax.ts'
import { createWarning, type Template } from '../../read/templates.ts'
import { describeDeadLink } from './links.ts'
import type { Routes } from './routes.ts'

export function checkAssets(template: Template, project: Project, routes: Routes): Problem[] {
  const checks = { asset: describeUnknownAsset, vite: describeUnknownEntry }
  return Object.entries(checks).flatMap(([helper, describe]) =>
    (isBuiltIn(helper, template, project) ? listAssetNames(template, helper) : []).flatMap(({ name, node }) => {
      const message = describe(name, template, project, routes)
      return message ? createWarning(template, node.start, message) : []
    }),
  )
}

/** The literal paths that a template gives to a helper. */
export function listAssetNames({ analysis }: Template, helper: string): { name: string; node: AnyNode }[] {
  const args = analysis.findCalls(helper).flatMap(({ call }) => call.arguments)
  return args
    .flatMap((each) => (each.type === 'ArrayExpression' ? each.elements : each))
    .flatMap((each) => listAlternatives(each ?? undefined))
    .flatMap((node) => {
      const name = readStringLiteral(node)
      return name === undefined || /^(https?:)?\/\//i.test(name) ? [] : { name: toPath(name), node }
    })
}

const toPath = (name: string) => name.replace(/^\.?\/+|[?#].*/gs, '')

function describeUnknownEntry(name: string, { views }: Template, { app: { vite } }: Project): string | undefined {
  const entries = vite?.entries.length
    ? vite.entries.map((file) => relative(vite.root, file).replaceAll(sep, '/'))
    : views.assets.manifest?.names.map(toPath)
  if (entries === undefined || entries.includes(name)) return undefined
  return `Vite has no entry "${name}". Add it to the config's input. The entries are: ${entries.join(', ')}.`
}

function describeUnknownAsset(name: string, { views }: Template, { app }: Project, routes: Routes): string | undefined {
  const { base, manifest, isServedByVite } = views.assets
  const dirs = app.vite && (isServedByVite || !manifest) ? [app.vite.root, app.vite.publicDir] : [manifest?.dir]
  if (dirs.some((dir) => dir && existsSync(join(dir, name))) || manifest?.names.map(toPath).includes(name))
    return undefined
  if (manifest || isServedByVite) return `There is no asset "${name}", in the manifest or among the public files.`
  return app.rewritesUrls ? undefined : describeDeadLink(base + name, 'GET', routes)
}
