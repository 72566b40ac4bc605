// Follows "A kind of field" in CONTRIBUTING.md, in a copy of the source.
import { spawnSync } from 'node:child_process'
import { appendFileSync, cpSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { build } from 'rolldown'
import { expect, test } from 'vitest'
import { z } from 'zod'
import { projectWith, repository, writeFiles } from '../../../test/support/files.js'
import { KINDS } from '../src/fields/create.ts'

const FIELDS = 'packages/forms/src/fields'
const recipe = readFileSync(join(repository, 'CONTRIBUTING.md'), 'utf8').split('### A kind of field')[1]
const [file, listLine, factoryLine] = Array.from(recipe.matchAll(/```ts\n(.*?) *```/gs), ([, code]) =>
  code.replace(/^ {3}/gm, ''),
)

function followRecipe() {
  const tsconfig = JSON.parse(readFileSync(join(repository, 'tsconfig.json'), 'utf8'))
  const dir = projectWith({
    'tsconfig.json': JSON.stringify({ ...tsconfig, include: [FIELDS, 'packages/validation/src/form'] }),
    [`${FIELDS}/color.ts`]: file,
  })
  for (const name of ['core', 'forms', 'validation'])
    cpSync(join(repository, 'packages', name, 'src'), join(dir, 'packages', name, 'src'), { recursive: true })
  appendFileSync(join(dir, FIELDS, 'kinds.ts'), listLine)
  appendFileSync(join(dir, 'packages/validation/src/form/factories.ts'), factoryLine)
  return dir
}

/** The compiler's errors, by the name of their file. */
function compile(dir) {
  const tsc = join(repository, 'node_modules/typescript/bin/tsc')
  const { stdout } = spawnSync(process.execPath, [tsc, '--pretty', 'false'], { cwd: dir, encoding: 'utf8' })
  const errors = {}
  for (const error of stdout.split(/\n(?=\S)/).filter(Boolean)) {
    const name = /([\w-]+)\.ts\(/.exec(error)?.[1] ?? ''
    errors[name] = (errors[name] ?? '') + error
  }
  return errors
}

/** Builds a package alone, so that it has its own copy of the fields, as it does when it is published. */
async function load(dir, name) {
  const output = join(dir, `${name}.js`)
  await build({
    input: join(dir, 'packages', name, 'src/index.ts'),
    platform: 'node',
    tsconfig: join(dir, 'tsconfig.json'),
    external: /^(?!@pagewright\/|\w:[\\/])[@\w]/,
    output: { file: output },
  })
  return import(pathToFileURL(output).href)
}

test('the new kind is read and written, for v.form() and for Zod', async () => {
  const dir = followRecipe()
  const [{ createForm }, v] = await Promise.all([load(dir, 'forms'), load(dir, 'validation')])
  const ours = v.form({ tint: v.color() })

  for (const schema of [ours, z.object({ tint: z.string().meta({ format: 'color' }) })]) {
    const form = createForm(schema)
    form.defaults({ tint: '#aa00ff' })
    expect(String(form.attrs('tint'))).toBe('type="color" name="tint" required value="#aa00ff"')
    expect(await form.read({ tint: '#AA00FF' })).toEqual({ valid: true, value: { tint: '#aa00ff' } })
  }

  const form = createForm(ours)
  expect((await form.read({ tint: 'red' })).issues).toMatchObject([{ path: ['tint'], code: 'colorInvalid' }])
  expect(String(form.attrs('tint'))).toMatch(/^name="tint" required aria-invalid.* value="red"$/)
})

test('the recipe compiles, and a kind that lacks any part does not', () => {
  const methods = ['parse', 'format', 'chooseInput', 'readValue', 'selectConstraints', 'toJsonSchema']
  const members = ['name', 'control', 'mayBeCheckbox', 'formatsUnion', 'samples', 'constrain']
  const dir = followRecipe()
  // Each copy is a kind of its own, so that one run of the compiler judges them all.
  const addCopy = (name, code) =>
    writeFiles(dir, { [`${FIELDS}/no-${name}.ts`]: code.replace(/\bcolor(?=:)|(?<=')color(?=')/g, `no_${name}`) })
  expect(compile(dir)).toEqual({})

  for (const name of methods) addCopy(name, file.replace(new RegExp(`^  ${name}\\(.*?^  }`, 'ms'), ''))
  for (const name of members) addCopy(name, file.replace(new RegExp(`^    ${name}:.*`, 'm'), ''))
  addCopy('listChoices', file.replace("control: 'input'", "control: 'select'"))
  addCopy('description', file.replace(/^declare module.*?^}/ms, ''))
  const errors = compile(dir)

  for (const name of [...methods, ...members, 'listChoices'])
    expect(errors[`no-${name}`]).toMatch(new RegExp(`Property '${name}' is missing|abstract member ${name} `))
  expect(errors['no-description']).toContain("Type 'ColorDescription' does not satisfy the constraint")
  // None of the copies is in the list.
  expect(errors.create).toContain('"no_')
})

test('a listed class without its static kind does not compile', () => {
  const dir = followRecipe()
  writeFiles(dir, { [`${FIELDS}/color.ts`]: file.replace(/^ {2}static .*?^ {2}}/ms, '') })
  expect(compile(dir).create).toContain("Property 'kind' is missing in type 'typeof ColorField'")
})

test('no two kinds claim the same descriptions', () => {
  const claims = KINDS.map(({ name, isVariant }) => isVariant ?? name)
  expect(new Set(claims).size).toBe(KINDS.length)
})
