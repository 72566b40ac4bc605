import { definePage } from '@pagewright/pages'

export default definePage({
  async load({ request }) {
    const counts = await request.container.get('tickets').counts()
    const open = counts.filter(({ status }) => status === 'open')
    const groups = {
      Open: open,
      'Open, high priority': open.filter(({ priority }) => priority === 'high'),
      Closed: counts.filter(({ status }) => status === 'closed'),
    }
    const figures = Object.entries(groups).map(([label, rows]) => ({
      label,
      total: rows.reduce((sum, row) => sum + row.total, 0),
    }))
    return { figures }
  },
})
