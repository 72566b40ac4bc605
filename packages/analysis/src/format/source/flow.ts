// Finds the blocks of code that reach from one tag to another.
import { countWhile } from '@pagewright/core'
import { parseJavaScript } from '@pagewright/templates/parse'
import type { Comment, Token } from 'acorn'
import type { Markup, Tag } from './markup.ts'

export interface Block {
  /** The tag that opens it, those that start another branch, and the one that closes it. */
  readonly tags: Tag[]
  /** A function's text is printed wherever it is called, and a helper's wherever it is placed. */
  readonly kind: 'control' | 'function' | 'helper' | 'comment'
}

export interface Step {
  readonly block: Block
  readonly role: 'open' | 'branch' | 'close'
}

export interface Flow {
  readonly blocks: readonly Block[]
  readonly steps: ReadonlyMap<Tag, readonly Step[]>
  /** The brackets that a tag closes for earlier tags, and those that it leaves open. */
  readonly brackets: ReadonlyMap<Tag, Brackets>
}

export interface Brackets {
  closed: string
  opened: string
}

const OPENS_HELPER = /^\s*(?:await\s+)?(?:start|push|component|fragment|slot)\s*\(/
const CLOSES_HELPER = /^\s*(?:await\s+)?stop\s*\(\s*\)/
/** What comes before the brace of a block that runs where it stands. */
const CONTROL =
  /(?:\b(?:if|for|while|switch|with)\b(?![\s\S]*(?:=>|\bfunction\b[^{]*)\s*$)[\s\S]*\)|\b(?:try|do|else)|:|\.forEach\s*\([^{]*)\s*$/

export function readFlow({ tags, script }: Markup): Flow {
  const tokens: Token[] = []
  const comments: Comment[] = []
  const code = script.code.text
  // The semicolon stands for text after the last tag, which may end in `if (a)`.
  parseJavaScript(`${code};`, { onToken: tokens, onComment: comments })
  const findTag = (position: number) => tags[countWhile(tags, (tag) => tag.position <= position) - 1] as Tag
  const blocks: Block[] = []
  const steps = new Map(tags.map((tag): [Tag, Step[]] => [tag, []]))
  const brackets = new Map(tags.map((tag): [Tag, Brackets] => [tag, { closed: '', opened: '' }]))
  const addStep = (tag: Tag, block: Block, role: Step['role']) => {
    block.tags.push(tag)
    steps.get(tag)?.push({ block, role })
    if (role === 'open') blocks.push(block)
  }

  const partners = matchBrackets(tokens)
  const open: (Block | undefined)[] = []
  let continued: Block | undefined
  for (const [index, token] of tokens.entries()) {
    const { label } = token.type
    const partner = partners.get(token)
    const top = open.at(-1)
    if ((label === 'case' || label === 'default') && top && top.tags.at(-1) !== findTag(token.start))
      if (tokens[index - 1]?.type.label !== '.') addStep(findTag(token.start), top, 'branch')
    if (partner === undefined) continue
    const tag = findTag(token.start)
    const crosses = tag !== findTag(partner.start)
    const isOpener = token.start < partner.start
    if (crosses) (brackets.get(tag) as Brackets)[isOpener ? 'opened' : 'closed'] += label

    if (!isOpener) {
      const block = open.pop()
      if (block === undefined) continue
      const next = tokens[index + 1]?.type.label ?? ''
      const goesOn = ['else', 'catch', 'finally'].includes(next) && opensBlock(tokens, index, partners, findTag)
      if (goesOn) continued = block
      addStep(tag, block, goesOn ? 'branch' : 'close')
    } else if (!crosses || label !== '{') {
      open.push(undefined)
    } else {
      const kind = CONTROL.test(code.slice(tag.position, token.start)) ? 'control' : 'function'
      const block = continued ?? { tags: [], kind }
      if (continued === undefined) addStep(tag, block, 'open')
      continued = undefined
      open.push(block)
    }
  }

  for (const { start, end } of comments) {
    if (findTag(start) !== findTag(end - 1)) blocks.push({ tags: [findTag(start), findTag(end - 1)], kind: 'comment' })
  }

  const helpers: Tag[] = []
  for (const tag of tags.filter((each) => each.kind !== 'comment' && steps.get(each)?.length === 0)) {
    if (OPENS_HELPER.test(tag.content) && !/\bstop\s*\(/.test(tag.content)) helpers.push(tag)
    const opener = CLOSES_HELPER.test(tag.content) ? helpers.pop() : undefined
    if (opener === undefined) continue
    const block: Block = { tags: [], kind: 'helper' }
    addStep(opener, block, 'open')
    addStep(tag, block, 'close')
  }
  return { blocks, steps, brackets }
}

function matchBrackets(tokens: readonly Token[]): Map<Token, Token> {
  const partners = new Map<Token, Token>()
  const open: Token[] = []
  for (const token of tokens) {
    const { label } = token.type
    if (['{', '${', '(', '['].includes(label)) open.push(token)
    const opener = ['}', ')', ']'].includes(label) ? open.pop() : undefined
    if (opener) partners.set(opener, token).set(token, opener)
  }
  return partners
}

/** Whether the tag of the token at `index` goes on to open a block that a later tag closes. */
function opensBlock(
  tokens: readonly Token[],
  index: number,
  partners: ReadonlyMap<Token, Token>,
  findTag: (position: number) => Tag,
): boolean {
  const tag = findTag((tokens[index] as Token).start)
  for (let at = index + 1, token = tokens[at]; token && findTag(token.start) === tag; token = tokens[++at]) {
    const partner = partners.get(token)
    if (partner && findTag(partner.start) !== tag && !['(', '['].includes(token.type.label))
      return token.type.label === '{'
  }
  return false
}
