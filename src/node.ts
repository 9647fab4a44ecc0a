export { configFile } from './config/files/config-file.js'
export { shutdownOnSignals } from './lifecycle/signals.js'
