<script>
import { dates, m, prices } from '#shared/german.js'

const { event } = $props()
</script>

<article class={['card', { new: event.isNew }]} data-id={event.id}>
  <h2>{event.title}</h2>
  <p><time>{dates.format(event.starts)}</time> · {m.venue(event.venue)}</p>
  <p>{prices.format(event.price)} · {m.seats(event.seats)}</p>
  <a href="/de/event/{event.id}">{m.book()}</a>
</article>
