// A link with hx-target="#dialog" loads a page's fragment into the dialog. Without JavaScript it opens that page.
const dialog = document.querySelector('#dialog')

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
dialog.addEventListener('close', () => dialog.replaceChildren())
