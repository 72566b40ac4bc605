<script>
import { m } from '#shared/german.js'
import Card from './Card.svelte'

const { data } = $props()
</script>

<h1>{m.title()}</h1>
{#each data.events as event}<Card {event} />{/each}
