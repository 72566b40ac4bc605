// Nothing like the catalog: long text with apostrophes and dashes, calls, and partials inside partials.
const paragraphs = [
  "I've had the same trouble with mine — it's the second hinge that goes, and the maker won't send spares any more.",
  'Take the back off first. There are four screws under the feet, and a fifth one behind the label that says “do not open”.',
  'Measured it twice: 38 mm across, so anything < 40 mm should fit. The shop on the corner has them for 3 € a pair.',
]

/** What the app gives every template. */
export const shared = {
  site: 'Mend & Make',
  link: (...parts) => `/${parts.join('/')}`,
  plural: (count, word) => `${count} ${word}${count === 1 ? '' : 's'}`,
}

export const thread = {
  title: 'Fixing a folding table',
  user: { id: 3, name: 'Zoë' },
  menu: ['home', 'threads', 'members', 'help'],
  posts: Array.from({ length: 15 }, (_, index) => ({
    id: index + 1,
    author: { id: index % 4, name: ['Ada', 'Björn', 'Chen', 'Zoë'][index % 4], posts: 1 + index * 7 },
    minutes: 45 + index * 50,
    paragraphs: paragraphs.slice(0, 1 + (index % 3)),
  })),
}
