// These plugins come without types.
type MarkdownPlugin = (markdown: import('markdown-it').MarkdownIt, options?: object) => void

declare module 'markdown-it-emoji' {
  export const full: MarkdownPlugin
}

declare module 'markdown-it-*' {
  const plugin: MarkdownPlugin
  export default plugin
}
