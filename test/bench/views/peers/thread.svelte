<script>
const { title, user, menu, posts, notice, link, plural } = $props()
</script>
{#snippet byline(author)}<header><a href={link('members', author.id)}>{author.name}</a><small>{plural(author.posts, 'post')}</small></header>{/snippet}
{#snippet article(post)}<article id="post-{post.id}">{@render byline(post.author)}<time>{plural(Math.round(post.minutes / 60), 'hour')} ago</time>{#each post.paragraphs as text}<p>{text}</p>{/each}{#if post.author.id === user.id}<a href={link('posts', post.id, 'edit')}>Edit</a>{/if}</article>{/snippet}
<nav>{#each menu as item}<a href={link(item)}>{item}</a>{/each}</nav>{#if notice}<p>{notice}</p>{/if}<main><h1>{title}</h1>{#each posts as post}{@render article(post)}{/each}</main>
