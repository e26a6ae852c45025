/** A link to anything else stays as it was typed, as `handlers[name](event)` should. A bare id is an attachment. */
export function isLinkable(address: string): boolean {
  return /^(https?:\/\/|mailto:|#|[0-9a-f]{40}$|data:image\/(png|jpeg|gif|webp|avif|svg\+xml)[;,])/i.test(address)
}
