<script>
import { m } from '#shared/german.js'

const { data, children } = $props()
</script>

<svelte:head><title>{m.title()}</title></svelte:head>
<nav><a href="/de/events">{m.title()}</a> {#if data.user}{m.greeting(data.user.name)}{/if}</nav>
<main>{@render children()}</main>
