// @module-tag slow
import { execFile } from 'node:child_process'
import { promisify } from 'node:util'
import { expect, test } from 'vitest'
import { folderWith } from './support/files.js'

const COUNT = 10_000_000

/** Requests a page whose `text` is COUNT times `character`, in a process with a small heap. Gives the body's length. */
async function measure(name, template, character, output = 'string') {
  const script = `
    import pages from '@pagewright/pages'
    import views from '@pagewright/views'
    import Fastify from 'fastify'
    const app = Fastify()
    const defaultContext = { text: ${JSON.stringify(character)}.repeat(${COUNT}) }
    await app.register(views, { output: '${output}', defaultContext })
    await app.register(pages, { dir: ${JSON.stringify(folderWith({ [`${name}.ejs`]: template }))} })
    const { statusCode, rawPayload } = await app.inject('/${name}')
    console.log(statusCode === 200 ? rawPayload.length : rawPayload.toString())`
  const flags = ['--max-old-space-size=256', '--input-type=module', '--eval', script]
  return JSON.parse((await promisify(execFile)(process.execPath, flags)).stdout)
}

test.each([
  ['a', '<%= text %>', '<', 4, 'string'],
  ['a', '<%= text %>', '<', 4, 'bytes'],
  ['a', '<%= attrs({ a: text }) %>', '"', 5, 'bytes'],
  ['a', '<%= json(text) %>', '<', 6, 'string'],
  ['a.xml', '<%= text %>', '<', 4, 'string'],
  ['a.csv', '<%= text %>', '"', 2, 'string'],
  ['a.ics', 'SUMMARY:<%= text %>', ',', 2, 'string'],
  ['a.js', '<%= text %>', '<', 4, 'string'],
])(
  'in %s, %s of ten million %j fits in a heap of 256 MB',
  async (name, template, character, size, output) => {
    expect(Math.round((await measure(name, template, character, output)) / COUNT)).toBe(size)
  },
  60_000,
)
