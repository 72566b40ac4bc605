<script>
const { visitor, heading, books } = $props()
</script>
{#snippet row(book)}<tr><td><a href="/b/{book.id}">{book.title}</a></td><td>{book.note}</td><td>{book.price}</td><td>{#if book.copies}{book.copies} here{:else}on order{/if}</td></tr>{/snippet}
<nav>Signed in as {visitor.name}</nav><main><h1>{heading}</h1><table><tbody>{#each books as book}{@render row(book)}{/each}</tbody></table></main>
