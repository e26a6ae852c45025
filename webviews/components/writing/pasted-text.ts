/** Whether pasted text is nothing but the names or paths of the files that came with it. */
export function onlyNames(text: string, files: readonly { name: string }[]): boolean {
  const isName = (line: string) =>
    files.some(
      ({ name }) =>
        line === name ||
        (/^(file:|\/|[A-Z]:\\)/.test(line) && [name, encodeURI(name)].some((end) => line.endsWith(end))),
    )
  return text.split(/[\r\n]+/).every((line) => line.trim() === '' || isName(line))
}
