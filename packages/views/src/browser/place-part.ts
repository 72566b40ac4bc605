// Runs after each deferred part, which has arrived at the end of the page, and moves it to its placeholder.
const script = document.currentScript as Element
const part = script.previousElementSibling as HTMLElement
const id = part.dataset.part as string
const start = document.getElementById(id)
const end = document.getElementById(`${id}-end`)

// A script of the page may have removed the placeholder.
if (start && end) {
  const range = document.createRange()
  range.setStartAfter(start)
  range.setEndAfter(end)
  range.deleteContents()

  // Rows and cells have come in a table of their own. Rows directly inside a table keep their <tbody>.
  const content = part.querySelector(`[data-content="${id}"]`) ?? part
  content.removeAttribute('data-content')
  if (start.parentElement?.tagName === 'TABLE' && content.tagName === 'TBODY') range.selectNode(content)
  else range.selectNodeContents(content)
  start.replaceWith(range.extractContents())
}

// The parser moves text out of a table, so the fallback may not have been between the two.
for (const element of [document.getElementById(`${id}-fallback`), part, script]) element?.remove()
