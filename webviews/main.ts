import '@vscode/codicons/dist/codicon.css'
import './styles/base.css'
import './styles/markdown.css'
import { startPage } from './start'

startPage(acquireVsCodeApi())
