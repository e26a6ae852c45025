import type { Choice } from '../../app/ui'
import { chooseOrType } from '../../editor/ask'
import { bareNid, didOf, nidPattern } from '../../model/ids'

/** With the whole DID, since anyone can take any alias. */
export function peerChoice(nid: string, name: string): Choice<string> {
  return { value: nid, icon: 'person', label: name, description: didOf(nid) }
}

export function nidIn(text: string | undefined): string | undefined {
  const nid = bareNid(text?.trim() ?? '')
  return nidPattern.test(nid) ? nid : undefined
}

/** One of these peers, or any whose DID is pasted. */
export function choosePeer(
  question: string,
  nids: readonly string[],
  nameOf: (nid: string) => string,
): Promise<string> {
  const toChoice = (nid: string) => peerChoice(nid, nameOf(nid))
  return chooseOrType(
    'Choose a peer, or paste a DID',
    [...new Set(nids)].map(toChoice),
    (text) => {
      const nid = nidIn(text)
      return nid === undefined ? undefined : toChoice(nid)
    },
    { title: question },
  )
}
