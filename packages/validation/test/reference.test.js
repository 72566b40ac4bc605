import { readdirSync, readFileSync } from 'node:fs'
import { basename, dirname, join } from 'node:path'
import { expect, test } from 'vitest'
import { repository } from '../../../test/support/files.js'
import { BUILT_IN_RULES as rules } from '../src/registry/built-in.ts'

const GROUPS = ['text', 'numbers', 'time', 'network', 'codes', 'logic', 'database', 'files']
/** The rules that contain others are exported from registry/, so their folder does not name their group. */
const NESTING_RULES = { explode: 'text', conditional: 'logic' }
const INTRODUCTION = `# Validation rules

Every rule of [\`@pagewright/validation\`](validation.md). Each also takes the
[common options](validation.md#messages), and has \`%value%\` and each of its options as tokens.

This page is generated from the source, and a test fails when the two differ. To write it again, run
\`npx vitest run packages/validation/test/reference.test.js --update\`.`

const code = (text) => `\`${text}\``

function table(head, rows) {
  const line = (row) => `|${row.map((cell) => (cell ? ` ${cell} ` : ' ')).join('|')}|`
  return rows.length > 0 ? [head, head.map(() => '---'), ...rows].map(line).join('\n') : ''
}

/** Each factory with its folder and its JSDoc. */
function documentedRules() {
  const dir = join(repository, 'packages/validation/src')
  const files = readdirSync(dir, { recursive: true }).filter((file) => /^(rules|registry)\b.*\.ts$/.test(file))
  return files
    .flatMap((file) =>
      Array.from(
        readFileSync(join(dir, file), 'utf8').matchAll(/\/\*\*((?:(?!\*\/).)*)\*\/\nexport const (\w+)/gs),
        ([, comment, name]) => ({
          name,
          group: NESTING_RULES[name] ?? basename(dirname(file)),
          summary: comment.replace(/\n \* ?/g, '\n').trim(),
        }),
      ),
    )
    .filter(({ name }) => name in rules)
    .sort((a, b) => (a.name < b.name ? -1 : 1))
}

function sectionOf({ name, summary }) {
  const { definition } = rules[name]
  const { options = {}, aliases = {}, tokens = [], positional, main = positional?.[0] } = definition
  const otherNames = Object.keys(rules).filter((other) => other !== name && rules[other] === rules[name])
  const facts = [
    `Registry name: ${code(definition.name)}.`,
    otherNames.length > 0 && `Also exported as ${code(otherNames)}.`,
    definition.isAsync && 'Always async.',
    main && options[positional?.[1]]?.presence !== 'required' && `${code(main)} may be passed alone.`,
    positional && `Short form: ${code(`${name}(${positional.join(', ')})`)}.`,
    tokens.length > 0 && `Further tokens: ${tokens.map((token) => code(`%${token}%`)).join(', ')}.`,
  ]
  const optionRows = Object.entries(options).map(([option, { expects, presence, fallback }]) => [
    [option, ...Object.keys(aliases).filter((alias) => aliases[alias] === option)].map(code).join(' or '),
    expects,
    presence === 'defaulted' ? code(JSON.stringify(fallback)) : presence === 'required' ? 'required' : '',
  ])
  const codeRows = Object.entries(definition.messages).map(([failure, message]) => [code(failure), message])
  return [
    `### ${name}`,
    summary,
    facts.filter(Boolean).join(' '),
    table(['Option', 'Takes', 'Default'], optionRows),
    table(['Code', 'Message'], codeRows),
  ]
}

test('the reference has every rule, as the code defines it', async () => {
  const documented = documentedRules()
  expect(new Set(documented.map(({ name }) => rules[name]))).toEqual(new Set(Object.values(rules)))
  const groups = GROUPS.map((group) => [
    group[0].toUpperCase() + group.slice(1),
    documented.filter((rule) => rule.group === group),
  ])
  const contents = groups.map(([title, members]) => [
    title,
    members.map(({ name }) => `[${name}](#${name.toLowerCase()})`).join(', '),
  ])
  const blocks = [
    INTRODUCTION,
    table(['Group', 'Rules'], contents),
    ...groups.flatMap(([title, members]) => [`## ${title}`, ...members.flatMap(sectionOf)]),
  ]
  await expect(`${blocks.filter(Boolean).join('\n\n')}\n`).toMatchFileSnapshot(
    join(repository, 'docs/reference/validation-rules.md'),
  )
})
