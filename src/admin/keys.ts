import { builtinKey } from '../inject/keys/keys.js'
import type { Key } from '../inject/keys/types.js'

/**
 * The running console of the module `adminConsole()`. Ask for it to learn the console's address.
 *
 * @example
 * ```ts
 * import { createInjector } from 'injig'
 * import { AdminConsole, adminConsole } from 'injig/admin'
 *
 * const injector = await createInjector(adminConsole({ port: 0 }))
 * const { url } = await injector.get(AdminConsole)
 * ```
 * @see docs/reference/admin.md#serve-a-live-console
 */
export interface AdminConsole {
  /** The console's address, such as `http://127.0.0.1:8077`, with no slash at the end. */
  readonly url: string
}
export const AdminConsole: Key<AdminConsole> = builtinKey('AdminConsole')

/**
 * A page of your application's own data in the admin console. Add a page with `intoList()`.
 *
 * @example
 * ```ts
 * import { bind } from 'injig'
 * import { AdminResource } from 'injig/admin'
 *
 * bind(AdminResource)
 *   .intoList()
 *   .toValue({ name: 'Memory', data: () => process.memoryUsage() })
 * ```
 * @see docs/reference/admin.md#serve-a-live-console
 */
export interface AdminResource {
  readonly name: string
  /** Gives or promises what JSON can hold. It is asked at each request, and its secrets are masked. */
  data(): unknown
}
export const AdminResource: Key<AdminResource> = builtinKey('AdminResource')
