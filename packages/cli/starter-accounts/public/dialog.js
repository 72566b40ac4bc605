// A link with hx-target="#dialog" loads a page's fragment into the dialog. Without JavaScript it opens that page.
const dialog = document.querySelector('#dialog')

// On a slow line, an answer may come after Cancel, or after the click on another link. It must not be shown.
let awaited
document.addEventListener('htmx:before:request', ({ detail: { ctx } }) => {
  if (ctx.target === dialog) awaited = ctx
})
document.addEventListener('htmx:before:swap', (event) => {
  const { ctx } = event.detail
  if (ctx.target === dialog && ctx !== awaited) event.preventDefault()
})

document.addEventListener('htmx:after:swap', () => {
  if (dialog.open || !dialog.firstElementChild) return
  dialog.ariaLabel = dialog.querySelector('h1')?.textContent ?? 'Error'
  dialog.showModal()
})

// No answer came, as when the browser is offline. In an open dialog, the form says so itself.
document.addEventListener('htmx:error', () => {
  if (dialog.open) return
  dialog.innerHTML =
    '<p class="alert" role="alert">The site cannot be reached. Check your connection, and try again.</p>'
  dialog.ariaLabel = 'Error'
  dialog.showModal()
})

dialog.addEventListener('click', (event) => {
  // If the page failed to load there is only a message, and any click closes that.
  if (dialog.querySelector('form') && !event.target.closest('[data-close]')) return
  event.preventDefault()
  dialog.close()
})

// Back must not bring an old form back.
addEventListener('pagehide', () => dialog.close())
dialog.addEventListener('close', () => {
  if (dialog.contains(awaited?.sourceElement)) awaited = undefined
  dialog.replaceChildren()
})
