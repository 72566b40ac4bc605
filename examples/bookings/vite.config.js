import tailwindcss from '@tailwindcss/vite'

export default {
  base: '/assets/',
  plugins: [tailwindcss()],
  build: { outDir: 'build', manifest: true, rollupOptions: { input: ['client/site.css', 'client/seats.ts'] } },
}
