<script>
const { book } = $props()
</script>

<tr><td><a href="/b/{book.id}">{book.title}</a></td><td>{book.note}</td><td>{book.price}</td><td>{#if book.copies}{book.copies} here{:else}on order{/if}</td></tr>
