import { builtinKey } from '../inject/keys/keys.js'
import type { Key } from '../inject/keys/types.js'

/** The running console of the module `adminConsole()`. */
export interface AdminConsole {
  /** Such as `http://127.0.0.1:8077`, with no slash at the end. */
  readonly url: string
}
export const AdminConsole: Key<AdminConsole> = builtinKey('AdminConsole')

/** A page of an application's own data in the console. Contribute one with `bind(AdminResource).intoList()`. */
export interface AdminResource {
  readonly name: string
  /** Gives or promises what JSON can hold. It is asked at each request, and its secrets are masked. */
  data(): unknown
}
export const AdminResource: Key<AdminResource> = builtinKey('AdminResource')
