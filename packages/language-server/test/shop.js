// The app that the tests edit.
import { expect, vi } from 'vitest'

export const SHOP = {
  // Without the types of the browser and of Node, which take most of a start.
  'tsconfig.json': JSON.stringify({ compilerOptions: { lib: ['es2023'], module: 'preserve', types: [] } }),
  'app.ts': `import { appendFileSync } from 'node:fs'
import body from '@pagewright/body'
import i18n from '@pagewright/i18n'
import pages from '@pagewright/pages'
import views from '@pagewright/views'
import type { FastifyInstance } from 'fastify'

appendFileSync('starts.log', '.')
console.log('Output of the app must not reach the editor.')

export const helpers = {
  /** In capitals. */
  shout: (text: string) => text.toUpperCase(),
}

export default async function (app: FastifyInstance) {
  await app.register(body).register(i18n, { locales: ['en'], dir: 'locales' })
  await app.register(views, { dir: 'templates', helpers, defaultContext: { site: { name: 'Shop', open() {} } } })
  await app.register(pages)
  app.get('/receipt', (_request, reply) => reply.view('receipt', { total: 1 }))
}`,
  'locales/en.json': '{\n"cart": { "empty": "Nothing here",\n"count": "{count} items" } }',
  'products.ts': `export interface Product {
  /** As the catalogue prints it. */
  title: string
  price: number
}
export const list = (): Product[] => [{ title: 'Tea', price: 2 }]`,
  'pages/_layout.ejs': '<main><%- body %></main>',
  'pages/index.ejs':
    '<% for (const product of products) { %><%= partial("card", { product }) %><% } %><%- include("_count") %>',
  'pages/index.ejs.ts': `import { definePage } from '@pagewright/pages'
import { list } from '../products.ts'
export default definePage({
  load: () => ({
    products: list(),
    heading: 'All' as string | undefined,
  }),
})`,
  'pages/_count.ejs': '<%= products.length %>',
  'pages/orders/[id]/edit.ejs': '',
  'pages/orders/[id]/edit.ejs.ts': `import { action, definePage } from '@pagewright/pages'
import { z } from 'zod'
const order = z.object({
  email: z.string(),
  address: z.object({ city: z.string() }),
  rows: z.array(z.object({ sku: z.string(), amount: z.number() })),
})
export default definePage({
  params: { id: 'int' },
  actions: { default: action(order, () => ({ saved: true })), cancel: action(z.object({ reason: z.string() }), () => {}) },
})`,
  'templates/card.ejs':
    "<%# @data { product: import('../products.ts').Product, note?: string } %>\n<%= product.title %>",
  'templates/parts/badge.ejs': '<%= label %>',
  'templates/receipt.ejs': '<%# @data { total: number } %><%= total %><%= partial("parts/badge", { label: "Paid" }) %>',
}

const PATIENCE = { timeout: 40_000, interval: 100 }

export const eventually = (read) => expect.poll(read, PATIENCE)

/** Only an app that has started has its own helpers. */
export async function waitUntilLearned(editor) {
  await vi.waitFor(
    async () => expect(await editor.complete('pages/index.ejs', '<%= ‸ %>')).toContain('shout'),
    PATIENCE,
  )
  editor.closeAll()
}
