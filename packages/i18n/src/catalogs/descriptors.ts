// Tools such as `formatjs extract` write each message as an object, with notes for its translators.
import type { Node } from 'jsonc-parser'

/** The names that tools have for the text. A translation comes before its source. */
const TEXT_KEYS = ['translation', 'message', 'defaultMessage', 'string']
const NOTE_KEYS = new Set(
  'description id file start end line col meta placeholders context notes comments developer_comment origin'.split(' '),
)

/** Returns the node with the text, if `node` is such an object. */
export function findDescribedText({ type, children = [] }: Node): Node | undefined {
  if (type !== 'object') return undefined
  const values = new Map(children.map((property) => [property.children?.[0]?.value, property.children?.[1]]))
  if ([...values.keys()].some((key) => !TEXT_KEYS.includes(key) && !NOTE_KEYS.has(key))) return undefined
  const text = TEXT_KEYS.map((key) => values.get(key)).find(Boolean)
  return text?.type === 'string' || text?.type === 'null' ? text : undefined
}

/** Whether a property is for a tool: `$schema` for editors, or the directives that Smartling puts in its files. */
export function isSetting(name: Node, { children = [] }: Node): boolean {
  if (name.value !== 'smartling') return name.value === '$schema'
  return children.some((property) => property.children?.[0]?.value === 'translate_paths')
}

/** Whether every message of a catalogue is such an object, so that a tool has most likely written the file. */
export function hasOnlyDescribed(node: Node): boolean {
  if (node.type !== 'object') return false
  return (node.children ?? []).every(({ children }) => {
    const [name, value] = children as [Node, Node]
    return isSetting(name, value) || findDescribedText(value) !== undefined || hasOnlyDescribed(value)
  })
}
