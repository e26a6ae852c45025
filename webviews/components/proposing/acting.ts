import { ref } from 'vue'
import { messageOf } from '../../../src/model/failure'

/** A button's work, one press at a time. Its failure shows beside it, and a retry takes the facts as they are then. */
export function useActing() {
  const [busy, problem] = [ref(false), ref<string>()]
  async function act(work: () => Promise<unknown>): Promise<boolean> {
    if (busy.value) return false
    busy.value = true
    problem.value = undefined
    try {
      await work()
      return true
    } catch (error) {
      problem.value = messageOf(error)
      return false
    } finally {
      busy.value = false
    }
  }
  return { busy, problem, act }
}
