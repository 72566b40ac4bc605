// As in a real catalog, a few titles need escaping and a few are not ASCII.
const titles = [
  'River maps',
  'Salt & pepper mills',
  'Crêpes for one',
  'The 7" single',
  'Small gardens',
  'Why <p> matters',
  'Night trains',
  'Knots at sea',
]

export const catalogOf = (length) => ({
  heading: 'Books',
  visitor: { name: 'Renée' },
  books: Array.from({ length }, (_, index) => ({
    id: index + 1,
    title: titles[index % titles.length],
    note: `A short and friendly guide for the curious reader, volume ${index}`,
    price: (4 + index * 2.35).toFixed(2),
    copies: index % 7,
  })),
})

export const data = catalogOf(50)
