export { adminConsole } from './admin/console.js'
export { graphPage } from './admin/graph-page.js'
export { AdminConsole, AdminResource } from './admin/keys.js'
