interface Worded {
  id: string
  subject: string
  message: string
}

/** A commit, with the later ones that are to be folded into it. */
export interface Folding<C> {
  commit: C
  fixups: C[]
}

const marks = /^(?:(?:fixup|squash|amend)! +)+/

/** Whether `git commit --fixup` or `--squash` made it, to be folded into another commit. */
export function isFixup({ subject }: Pick<Worded, 'subject'>): boolean {
  return marks.test(subject)
}

/** Pairs commits as `git rebase --autosquash` does: by the whole subject, else by id, else by how the subject begins. */
export function foldFixups<C extends Worded>(series: readonly C[]): Folding<C>[] {
  const earlier: { commit: C; folding: Folding<C> }[] = []
  for (const commit of series) {
    const named = isFixup(commit) ? commit.subject.replace(marks, '') : ''
    const into =
      named === ''
        ? undefined
        : (earlier.find((one) => one.commit.subject === named) ??
          earlier.find((one) => named.length >= 4 && one.commit.id.startsWith(named)) ??
          earlier.find((one) => one.commit.subject.startsWith(named)))
    into?.folding.fixups.push(commit)
    earlier.push({ commit, folding: into?.folding ?? { commit, fixups: [] } })
  }
  return [...new Set(earlier.map(({ folding }) => folding))]
}

/** A `squash!` adds its words to the message, an `amend!` replaces it, and a `fixup!` leaves it alone. */
export function foldedMessage({ commit, fixups }: Folding<Worded>): string {
  let { message } = commit
  for (const fixup of fixups) {
    const words = /\n\s*\n(.*\S)/s.exec(fixup.message)?.[1]
    if (words === undefined) continue
    if (fixup.subject.startsWith('amend!')) message = `${words}\n`
    else if (fixup.subject.startsWith('squash!')) message = `${message.trimEnd()}\n\n${words}\n`
  }
  return message
}
