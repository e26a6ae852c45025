import { defineStore } from 'pinia'
import { ref } from 'vue'
import { messageOf } from '../../src/model/failure'
import type { BoxMethod } from '../../src/protocol/box'
import type { Params } from '../../src/protocol/messages'
import { onMessage, request } from '../host'

/** What the box at the top of a patch's page is doing. It does one thing at a time. */
export const useBox = defineStore('box', () => {
  const working = ref<BoxMethod>()
  const error = ref<string>()
  /** The revision for which a command has asked to go to the box; empty for the one that is shown. */
  const wanted = ref<string>()
  onMessage((message) => {
    if (message.type === 'reveal') wanted.value = message.merge
  })

  async function ask<M extends BoxMethod>(method: M, params: Params<M>): Promise<void> {
    if (working.value) return
    working.value = method
    error.value = undefined
    try {
      await request(method, params)
    } catch (failure) {
      error.value = messageOf(failure)
    } finally {
      working.value = undefined
    }
  }

  return { working, error, wanted, ask }
})
