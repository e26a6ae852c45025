/** One row as a view would draw it, with its flags as a plain list and its tooltip as text. */
export function drawRow(item) {
  const row = item.draw?.() ?? item
  const tooltip = typeof row.tooltip === 'function' ? row.tooltip() : row.tooltip
  return { ...row, flags: row.flags?.filter(Boolean) ?? [], tooltip }
}

/** The rows of a list, each with `rows` for what stands under it, folded or not. What must be loaded is left out. */
export function drawRows(items) {
  return items.map(drawRow).map((row) => (row.children ? { ...row, rows: drawRows(row.children()) } : row))
}

/** What stands under a row once it is expanded, loaded or not. */
export async function expand(row) {
  return drawRows(row.load ? await row.load() : row.children())
}

/** The first row at any depth whose label holds the text or fits the pattern. A patch goes before a heading. */
export function findRow(items, label) {
  const fits = (row) => (label instanceof RegExp ? label.test(row.label) : row.label.includes(label))
  const flat = (rows) => rows.flatMap((row) => [row, ...flat(row.rows ?? [])])
  const found = flat(drawRows(items)).filter(fits)
  return found.find(({ flags }) => flags.includes('patch')) ?? found[0]
}

/** The labels alone: a text for a row, and `{ label: [...] }` for one that has rows under it. */
export function outline(items) {
  const labels = (rows) => rows.map((row) => (row.rows ? { [row.label]: labels(row.rows) } : row.label))
  return labels(drawRows(items))
}
