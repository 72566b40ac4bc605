<script>
import Book from './Book.svelte'

const { data } = $props()
</script>

<h1>{data.heading}</h1><table><tbody>{#each data.books as book}<Book {book} />{/each}</tbody></table>
