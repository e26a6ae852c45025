/** Stands where the Problems view does. `listed` gives each problem with its file. */
export function problemsPanel() {
  const runs = new Map()
  const newView = () => {
    const view = { show: (files) => void runs.set(view, files), dispose: () => void runs.delete(view) }
    return view
  }
  const listed = () =>
    [...runs.values()].flat().flatMap(({ file, problems }) => problems.map((problem) => ({ file, ...problem })))
  return { newView, listed }
}
