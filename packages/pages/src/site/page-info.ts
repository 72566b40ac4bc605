import type { PageInfo } from '@pagewright/core'
import { formatPattern } from '../match/link.ts'
import type { Page } from '../page/page.ts'
import type { Site } from './site.ts'

export function describePage(page: Page, { namespace }: Site): PageInfo {
  return {
    name: page.name,
    namespace,
    url: formatPattern(page.fullPath, page.trailingParams),
    methods: [...page.methods.keys()],
    actions: [...(page.actions?.keys() ?? [])],
    middleware: page.middleware.map(({ label }) => label),
    file: page.template ?? page.code ?? '',
    template: page.template ?? null,
    codeBehind: page.code ?? null,
  }
}
