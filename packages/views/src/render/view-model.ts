import { findPromisesInData } from '@pagewright/core'
import { OptionError } from '../errors.ts'
import { IGNORE_REJECTIONS } from '../promises/rejections.ts'

/** A template with its data, and the views that are rendered into it. */
export class ViewModel {
  readonly name: string
  readonly data: object
  readonly children: { readonly model: ViewModel; readonly captureTo: string }[] = []
  isTerminal = false

  constructor(name: string, data: object) {
    this.name = name
    this.data = data
    // A promise in the data may reject before the render starts. The render will report that rejection.
    findPromisesInData(data, IGNORE_REJECTIONS)
  }

  /** Renders `child` into the variable `captureTo` of this view. Children that share a name are joined in order. */
  addChild(child: ViewModel, captureTo = 'content'): this {
    if (!(child instanceof ViewModel)) throw new OptionError('child', 'of addChild() must be made by viewModel().')
    this.children.push({ model: child, captureTo })
    return this
  }

  /** Renders this view with no layout. */
  terminal(isTerminal = true): this {
    this.isTerminal = isTerminal
    return this
  }
}

/**
 * Starts a tree of views.
 *
 * @example
 * reply.view(viewModel('article', { article }).addChild(viewModel('related', { links }), 'sidebar'))
 */
export function viewModel(name: string, data: object = {}): ViewModel {
  return new ViewModel(name, data)
}
