// Keeps the number of seats left current. Without this script, the page shows the number that it was sent with.
const seats = document.querySelector('[data-seats]') as HTMLElement
const book = document.querySelector('#book') as HTMLElement
let source: EventSource | undefined

function connect() {
  source?.close()
  // Over HTTP/1.1 a browser has only six connections to a site, so a hidden tab gives up its own.
  if (document.hidden) return
  source = new EventSource(seats.dataset.seats as string)
  source.addEventListener('seats', ({ data }) => {
    seats.innerHTML = data
    book.hidden = seats.querySelector('.closed') !== null
  })
}

document.addEventListener('visibilitychange', connect)
connect()
