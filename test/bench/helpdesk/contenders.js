import { createJiti } from 'jiti'

export const contenders = {
  async helpdesk(app) {
    await app.register(await createJiti(import.meta.url).import('../../../examples/helpdesk/app.ts', { default: true }))
    app.get('/memory', () => {
      globalThis.gc()
      return process.memoryUsage()
    })
  },
}
