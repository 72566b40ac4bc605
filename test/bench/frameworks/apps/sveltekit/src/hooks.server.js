const inGerman = { transformPageChunk: ({ html }) => html.replace('lang="en"', 'lang="de" dir="ltr"') }

export const handle = ({ event, resolve }) =>
  resolve(event, event.url.pathname.startsWith('/de/') ? inGerman : undefined)
