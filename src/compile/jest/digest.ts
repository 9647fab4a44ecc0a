import { createHash } from 'node:crypto'

export function digestOf(text: string): string {
  return createHash('sha1').update(text).digest('hex')
}
