import '@vscode/codicons/dist/codicon.css'
import './styles/base.css'
import './styles/markdown.css'
import { createPinia } from 'pinia'
import { createApp, type Component } from 'vue'
import App from './components/App.vue'
import { request } from './host'

createApp(App as Component)
  .use(createPinia())
  .mount('#app')
void request('ready', {})
