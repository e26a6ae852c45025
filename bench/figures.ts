export const median = (values) => [...values].sort((a, b) => a - b)[Math.floor(values.length / 2)]

/** The median of each field. */
export const medians = (runs) =>
  Object.fromEntries(Object.keys(runs[0]).map((name) => [name, median(runs.map((run) => run[name]))]))

export async function repeat(times, measure) {
  const values = []
  for (let index = 0; index < times; index++) values.push(await measure(index))
  return values
}

const number = (value) =>
  value.toLocaleString('en', value < 10 ? { maximumSignificantDigits: 2 } : { maximumFractionDigits: 0 })

/** Starts a table as docs/performance.md has them. */
export function table(title) {
  console.log(`\n### ${title}\n\n| Measure | Result | Target |\n|---|---|---|`)
}

export function row(measure, value, target?, unit = '', note = '') {
  const aim = target === undefined ? '' : `${number(target)}${unit}${value > target ? ', missed' : ''}`
  console.log(`| ${measure} | ${number(value)}${unit}${note && ` (${note})`} | ${aim} |`)
}

export function ratio(measure, value, against, target?, unit = 'ms') {
  row(measure, value / against, target, ' ×', `${number(value)} against ${number(against)} ${unit}`)
}
