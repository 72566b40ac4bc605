import { findPromisesInData } from '@pagewright/core'
import { quote, RecursionError } from '../errors.ts'
import type { Html } from './output.ts'
import { MAX_DEPTH, type Render } from './runtime.ts'
import { safe } from './safe.ts'
import { emptyData, type Scope } from './scope.ts'
import type { ViewModel } from './view-model.ts'

/** Lets the render handle the rejections of the promises in a tree of view models. */
export function watchModels(render: Render, root: ViewModel): void {
  // Iterating a Set also visits the items that are added during the loop.
  const models = new Set([root])
  for (const each of models) {
    findPromisesInData(each.data, render)
    for (const child of each.children) models.add(child.model)
  }
}

/** Renders the children of a model in order, then the model with their markup. */
export function renderModel(
  render: Render,
  model: ViewModel,
  base: Scope,
  depth: number,
  next: (html: string, scope: Scope) => Html,
): Html {
  if (depth > MAX_DEPTH) throw new RecursionError(`The view model ${quote(model.name)} contains itself.`)
  const captured = emptyData()
  let children: Html = ''
  for (const { model: child, captureTo } of model.children) {
    const capture = (html: string) => {
      captured[captureTo] = safe(`${captured[captureTo] ?? ''}${html}`)
      return ''
    }
    children = render.after(children, () => renderModel(render, child, base, depth + 1, capture))
  }

  return render.after(children, () => {
    render.content = String(captured.content ?? '')
    if (captured.content) captured.body ??= captured.content
    const scope = base.with(model.data, render).with(captured, render)
    return render.after(render.run(render.finder.find('view', model.name), scope, 0), (html) => next(html, scope))
  })
}
