import { shallowRef } from '@vue/reactivity'
import type { Cob, CobKind } from '../../model/cobs/cob'
import {
  facetMeanings,
  facetsOf,
  fixedValues,
  termFor,
  termProblem,
  termsIn,
  type Facet,
} from '../../model/cobs/filter-terms'
import { currentRevision } from '../../model/cobs/patch'
import { folded } from '../../model/search/folding'
import type { Repository } from '../../state/repository'
import type { App } from '../app'
import type { LiveChoice } from '../ui'

const mostOffered = 100

export function filterProblems(query: string, kind: CobKind): string[] {
  return termsIn(query).flatMap((term) => termProblem(term, kind) ?? [])
}

/** The values of a facet that occur in a repository. Read reactively. */
function valuesIn(repository: Repository, kind: CobKind, facet: Facet): string[] {
  const cobs: readonly Cob[] = repository.store(kind).all.value
  const patches = cobs.filter((cob) => cob.kind === 'patch')
  const named = (nids: string[]) => [
    'me',
    ...[...new Set(nids)].map((nid) => repository.people.names.value[nid]?.split(' ')[0] ?? nid),
  ]
  switch (facet) {
    case 'author':
      return named(cobs.map(({ author }) => author))
    case 'assignee':
      return named(cobs.flatMap(({ assignees }) => assignees))
    case 'reviewer':
      return named(
        patches.flatMap(({ revisions }) => revisions.flatMap(({ reviews }) => reviews.map(({ author }) => author))),
      )
    case 'label':
      return cobs.flatMap(({ labels }) => labels).sort()
    case 'path': {
      const files = [...new Set(patches.flatMap((patch) => repository.changes.knownPathsOf(patch) ?? []))].sort()
      return [...files.flatMap((path) => path.slice(0, path.lastIndexOf('/') + 1) || []), ...files]
    }
    case 'age':
      return ['<1d', '<1w', '>1w', '>1mo', '>1y']
    default:
      return [...(fixedValues(facet, kind) ?? [])]
  }
}

/** The ways to finish the term that is being typed, or after a space to add another. */
function completions({ workspace }: App, kind: CobKind, text: string): LiveChoice<string>[] {
  const terms = termsIn(text)
  const last = terms.at(-1)
  const typing = last && last.start + last.text.length === text.length ? last : undefined
  const before = text.slice(0, typing?.start) + (typing?.negated || typing?.text === '-' ? '-' : '')
  const isListing = typing?.facet !== undefined && typing.text.includes(',')
  const begun = typing?.text === '-' || typing?.text.endsWith(',') ? '' : (typing?.values.at(-1) ?? '')
  const present = new Set(terms.map((term) => term.text))

  const names = typing?.facet ? [] : facetsOf(kind).filter((facet) => facet.startsWith(begun))
  const facets = facetsOf(kind).filter((facet) => (typing?.facet ? facet === typing.facet : facet !== 'path'))
  const whole = facets.flatMap((facet) =>
    [...new Set(workspace.repositories.value.flatMap((repository) => valuesIn(repository, kind, facet)))]
      .filter((value) => folded(typing?.facet ? value : `${facet}:${value}`).includes(begun))
      .slice(0, mostOffered)
      .map((value) => termFor(facet, value)),
  )
  const completed = (term: string) =>
    isListing ? text.slice(0, text.lastIndexOf(',') + 1) + term.slice(term.indexOf(':') + 1) : before + term
  return [
    ...(typing ? [] : terms).map((term) => ({
      value: terms.flatMap((other) => (other === term ? [] : other.text)).join(' '),
      icon: 'close',
      label: `Remove ${term.text}`,
    })),
    ...names.map((facet) => ({
      completes: `${before}${facet}:`,
      icon: 'symbol-key',
      label: `${facet}:`,
      description: facetMeanings[facet],
    })),
    ...whole.filter((term) => !present.has(term)).map((term) => ({ value: completed(term), icon: 'add', label: term })),
  ]
}

/** Lets the person edit `query`, and gives the new one. */
export async function askForFilter(app: App, kind: CobKind, query: string): Promise<string> {
  const plural = kind === 'patch' ? 'patches' : 'issues'
  const needsPaths = (text: string) => kind === 'patch' && termsIn(text).some(({ facet }) => facet === 'path')
  const hasPaths = shallowRef(false)
  let reading: Promise<unknown> | undefined
  const readPaths = () =>
    (reading ??= Promise.all(
      app.workspace.repositories.value.map(({ changes, patches }) =>
        changes.loadPaths(patches.all.value.map(currentRevision)),
      ),
    ).then(() => (hasPaths.value = true)))

  const answer = await app.ui.chooseLive<string>({
    placeholder: 'Type words and terms, or choose a term',
    value: query && `${query} `,
    choicesFor(text) {
      const value = text.trim()
      const own = value
        ? {
            value,
            icon: 'filter',
            label: value,
            description: 'Use as the filter',
            detail: filterProblems(value, kind)[0],
          }
        : { value, icon: 'list-flat', label: `Show all ${plural}` }
      const busy = needsPaths(text) && !hasPaths.value
      if (busy) void readPaths()
      return { choices: [own, ...completions(app, kind, text)], busy }
    },
  })
  // Until the paths are read, the list would say that nothing matches.
  if (needsPaths(answer)) await readPaths()
  return answer
}
