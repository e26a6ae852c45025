// It comes without types.
declare module 'html-encoding-sniffer' {
  export default function sniffEncoding(
    bytes: Uint8Array,
    options: { transportLayerEncodingLabel: string | undefined; maxPrescanBytes: number; defaultEncoding: string },
  ): string
}
