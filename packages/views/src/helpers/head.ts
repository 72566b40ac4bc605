import { checkArgument } from '../promises/pending.ts'
import type { Frame, Render } from '../render/runtime.ts'
import type { StreamedPart } from '../render/streamed-part.ts'
import type { Attributes } from './attrs.ts'
import { Doctype } from './doctype.ts'
import { HeadLink, HeadMeta, HeadStyle, type Page, Scripts } from './head-tags.ts'
import type { Definition, HelperSet, WithoutFirst } from './helper-set.ts'
import { HeadTitle, Placeholder } from './placeholder.ts'

/** Each helper returns its collector for this render. Passing arguments is shorthand for appending to it. */
const collectors = {
  doctype({ render }: Frame, name?: string) {
    const { doctype } = getPage(render)
    return name === undefined ? doctype : doctype.set(name)
  },

  headTitle(frame: Frame, text?: unknown) {
    return frame.render
      .once(HeadTitle, () => new HeadTitle())
      .usedBy(frame)
      .append(text)
  },

  headMeta({ render }: Frame, name?: string | Attributes, content?: unknown) {
    const meta = render.once(HeadMeta, () => new HeadMeta(getPage(render)))
    if (name === undefined) return meta
    return typeof name === 'string' ? meta.appendName(name, content) : meta.append(name)
  },

  headLink({ render }: Frame, link?: string | Attributes, more?: Attributes) {
    const links = render.oncePerPart(HeadLink, () => new HeadLink(getPage(render)))
    if (link === undefined) return links
    return typeof link === 'string' ? links.appendStylesheet(link, more) : links.append(link)
  },

  headStyle(frame: Frame, css?: unknown, more?: Attributes) {
    const styles = frame.render.oncePerPart(HeadStyle, () => new HeadStyle(getPage(frame.render))).usedBy(frame)
    return css === undefined ? styles : styles.appendStyle(css, more)
  },

  headScript: createScriptsHelper('head'),
  inlineScript: createScriptsHelper('body'),

  placeholder(frame: Frame, name: string, value?: unknown) {
    return frame.render
      .once(`placeholder ${name}`, () => new Placeholder())
      .usedBy(frame)
      .append(value)
  },
}

export interface HeadHelpers extends WithoutFirst<typeof collectors> {}

export const headHelpers: HelperSet<HeadHelpers> = {
  doctype: refusingPromises('doctype'),
  headTitle: refusingPromises('headTitle'),
  headMeta: refusingPromises('headMeta'),
  headLink: refusingPromises('headLink'),
  headStyle: refusingPromises('headStyle'),
  headScript: refusingPromises('headScript'),
  inlineScript: refusingPromises('inlineScript'),
  placeholder: refusingPromises('placeholder'),
}

/** Defines a helper that gets the frame, and throws if one of its arguments is a promise. */
function refusingPromises<Name extends keyof HeadHelpers>(name: Name): Definition<HeadHelpers[Name]> {
  const helper: (frame: Frame, first: never, second: never) => unknown = collectors[name]
  return {
    resolve: (frame) =>
      ((first: never, second: never) =>
        helper(frame, checkArgument(name, first), checkArgument(name, second))) as HeadHelpers[Name],
  }
}

/**
 * The links, styles and scripts that `part` has added, and any that have been added to the page's own lists since the last
 * call. `sent` remembers the tags that the visitor has, so that each is sent once.
 */
export function takeNewTags(
  render: Render,
  part: StreamedPart | undefined,
  sent: Set<string>,
): { head: string; body: string } {
  function take(key: unknown): string {
    const lists = [render.peek(key), part?.state.get(key)] as (HeadLink | HeadStyle | Scripts | undefined)[]
    return lists.map((list) => list?.takeNew(sent) ?? '').join('')
  }
  return { head: take(HeadLink) + take(HeadStyle) + take('scripts head'), body: take('scripts body') }
}

function createScriptsHelper(place: string) {
  return (frame: Frame, src?: string, more?: Attributes) => {
    const scripts = frame.render.oncePerPart(`scripts ${place}`, () => new Scripts(getPage(frame.render))).usedBy(frame)
    return src === undefined ? scripts : scripts.appendFile(src, more)
  }
}

function getPage(render: Render): Page {
  return render.once(Doctype, () => ({ doctype: new Doctype(), nonce: render.nonce }))
}
