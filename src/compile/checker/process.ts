/** The checker's process: starting it, ending it, and giving up on it when it does not answer. */
import type { ChildProcess } from 'node:child_process'
import { Worker } from 'node:worker_threads'
import type { API } from 'typescript-7/sync'
import { archiveFileSystem } from './archives.js'
import { ts, useTypeScript } from './typescript.js'

const DEFAULT_TIMEOUT_SECONDS = 60

/**
 * The indexes of the two numbers that this thread shares with the watchdog. `STEP` holds the number of the `step` call
 * that is under way, or 0 between calls.
 */
const [STEP, HAS_TIMED_OUT] = [0, 1]

/**
 * The code of the watchdog, a thread that kills the checker when one step takes too long. The main thread is blocked
 * while it waits for an answer, so only another thread can notice that no answer comes.
 */
const WATCHDOG = `
const { cells, pid, timeout } = require('node:worker_threads').workerData
for (;;) {
  const step = Atomics.load(cells, ${STEP})
  if (Atomics.wait(cells, ${STEP}, step, step === 0 ? Infinity : timeout) === 'timed-out') break
}
Atomics.store(cells, ${HAS_TIMED_OUT}, 1)
process.kill(pid, 'SIGKILL')`

/**
 * The checker's child process. It does not keep Node running, and it ends by itself when Node does, because its input
 * then closes.
 */
export class CheckerProcess {
  readonly api: API
  readonly #child: ChildProcess
  readonly #watchdog: Worker
  readonly #cells = new Int32Array(new SharedArrayBuffer(8))
  readonly #seconds = timeoutInSeconds()
  #steps = 0

  constructor(root: string) {
    useTypeScript()
    this.api = new ts.API({ cwd: root, fs: archiveFileSystem() })
    // The API does not expose its process, so this reads private fields. That is safe because TypeScript's version is
    // pinned.
    this.#child = (this.api as unknown as { client: { channel: { child: ChildProcess } } }).client.channel.child
    // A failure to start is reported by the first `step`. It is also emitted later as an event, which would end the
    // whole run if nothing listened.
    this.#child.on('error', () => {})
    const workerData = { cells: this.#cells, pid: this.#child.pid, timeout: this.#seconds * 1000 }
    // With no arguments or environment, the thread loads none of the project's hooks.
    this.#watchdog = new Worker(WATCHDOG, { eval: true, workerData, execArgv: [], env: {} })
    // The watchdog fails only if the process that it means to kill has just ended, which the step reports.
    this.#watchdog.on('error', () => {}).unref()
  }

  /** Runs something that asks the checker, within the time limit. */
  step<T>(work: () => T): T {
    this.#announce(++this.#steps)
    try {
      return work()
    } catch (error) {
      throw this.#explained(error)
    } finally {
      this.#announce(0)
    }
  }

  close(): void {
    this.#child.kill('SIGKILL')
    this.#child.stdin?.destroy()
    this.#child.stdout?.destroy()
    void this.#watchdog.terminate()
  }

  #announce(step: number): void {
    Atomics.store(this.#cells, STEP, step)
    Atomics.notify(this.#cells, STEP)
  }

  #explained(error: unknown): unknown {
    if (Atomics.load(this.#cells, HAS_TIMED_OUT)) {
      return Object.assign(new Error(`it gave no answer in ${this.#seconds} s, and was stopped`), {
        fix: 'If the project is only large or the machine slow, allow more seconds: INJIG_CHECKER_TIMEOUT=300',
      })
    }
    const hasEnded = error instanceof Error && /\b(EOF|EPIPE|ECONNRESET)\b/.test(error.message)
    if (!hasEnded) return error
    return Object.assign(new Error('its process ended without an answer', { cause: error }), {
      fix: 'Anything that it printed is above. If there is nothing, it was killed, most likely for lack of memory.',
    })
  }
}

function timeoutInSeconds(): number {
  const given = process.env.INJIG_CHECKER_TIMEOUT
  if (!given) return DEFAULT_TIMEOUT_SECONDS
  if (Number(given) > 0) return Number(given)
  throw Object.assign(new Error(`INJIG_CHECKER_TIMEOUT is ${JSON.stringify(given)}`), {
    fix: 'Set it to a number of seconds: INJIG_CHECKER_TIMEOUT=300',
  })
}
