// Our pages have no script either. This spares SvelteKit writing each page's data a second time, for hydration.
export const csr = false
