import { definePage } from '@pagewright/pages'
import { getOrigin } from '../site.ts'

export default definePage({
  load({ request, url }) {
    const translate = (name: string, params = {}) =>
      request.server.i18n.locales.map((locale) => ({
        locale,
        href: getOrigin(request) + url(name, params, { locale }),
      }))
    const events = request.container.get('events').listUpcoming()
    return { pages: [translate('index'), ...events.map(({ slug }) => translate('events/[slug]', { slug }))] }
  },
})
