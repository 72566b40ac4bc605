import { join } from 'node:path'

const root = new URL(import.meta.url).searchParams.get('root')

const site = (folder) => async (app) => {
  await app.register(import('@pagewright/views'))
  await app.register(import('@pagewright/pages'), { dir: join(root, folder) })
}

export const contenders = { '1 page': site('1'), '200 pages': site('200'), '2,000 pages': site('2000') }
