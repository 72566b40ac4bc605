<script>
import { page } from '$app/state'

const { children } = $props()
</script>

<svelte:head><title>{page.data.heading}</title></svelte:head>
<nav>Signed in as {page.data.visitor.name}</nav><main>{@render children()}</main>
