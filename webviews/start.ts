import { createPinia, disposePinia } from 'pinia'
import { createApp, type Component } from 'vue'
import { leaveChordsToEditor } from './chords'
import App from './components/App.vue'
import { connect, request, type HostApi } from './host'

/** Draws the page in the element `#app`, and gives the way to take it down. */
export function startPage(host: HostApi): () => void {
  const disconnect = connect(host)
  const stopListening = leaveChordsToEditor()
  const stores = createPinia()
  const app = createApp(App as Component).use(stores)
  app.mount('#app')
  void request('ready', {})
  return () => {
    app.unmount()
    disposePinia(stores)
    disconnect()
    stopListening()
  }
}
