import type { Embed } from '../../../src/model/cobs/discussion'
import { limits, megabytes } from '../../../src/model/limits'
import { request } from '../../host'

function base64Of(file: File): Promise<string> {
  return new Promise((resolve, reject) => {
    const reader = new FileReader()
    reader.onload = () => {
      resolve((reader.result as string).replace(/^[^,]*,?/, ''))
    }
    reader.onerror = () => {
      reject(new Error(`${file.name} could not be read.`))
    }
    reader.readAsDataURL(file)
  })
}

/** Hands a file to the host, and gives the Markdown that refers to it. */
export async function attach(file: File): Promise<{ embed: Embed; markdown: string }> {
  if (file.size > limits.attachmentBytes) {
    throw new Error(`${file.name} is ${megabytes(file.size)}, over the limit of ${megabytes(limits.attachmentBytes)}.`)
  }
  const embed = await request('attach', { name: file.name, base64: await base64Of(file) })
  return { embed, markdown: `${file.type.startsWith('image/') ? '!' : ''}[${embed.name}](${embed.blob})` }
}
