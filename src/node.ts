export { shutdownOnSignals } from './lifecycle/signals.js'
