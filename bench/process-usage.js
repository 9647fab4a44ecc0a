/** What a command costs, with every process that it starts: a runner's workers, and injig's type checker. */
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { readdirSync, readFileSync } from 'node:fs'

const HAS_PROC = process.platform === 'linux'
const SAMPLE_MILLISECONDS = 50
/** The unit of the times in /proc, which does not depend on the kernel's own clock. */
const TICKS_A_SECOND = 100

/** Undefined for a process that has just ended. */
function readProc(pid, name) {
  try {
    return readFileSync(`/proc/${pid}/${name}`, 'latin1')
  } catch (error) {
    if (error.code === 'ENOENT' || error.code === 'ESRCH') return undefined
    throw error
  }
}

function statOf(pid) {
  const stat = readProc(pid, 'stat')
  if (!stat) return undefined
  // The fields follow the program's name, which is in parentheses and may hold spaces.
  const fields = stat.slice(stat.lastIndexOf(')') + 2).split(' ')
  const seconds = at => (Number(fields[at]) + Number(fields[at + 1])) / TICKS_A_SECOND
  return { parent: fields[1], ownSeconds: seconds(11), endedChildrenSeconds: seconds(13) }
}

const megabytesOf = pid => Number(/^VmRSS:\s*(\d+)/m.exec(readProc(pid, 'status') ?? '')?.[1] ?? 0) / 1024

/**
 * Samples a process and its descendants, and gives a function that stops and returns the totals.
 *
 * Linux adds a child's CPU time to its parent's only if the parent waits for the child to end. A child that ends
 * together with its parent, as a type checker may, is missing from that sum, so the samples count it while it runs.
 */
function watchProcessTree(root) {
  const before = statOf('self').endedChildrenSeconds
  const members = new Set([String(root)])
  const strangers = new Set()
  let [cpu, memory] = [0, 0]

  const timer = setInterval(() => {
    let [seconds, megabytes] = [0, 0]
    for (const pid of readdirSync('/proc')) {
      const stat = /^\d+$/.test(pid) && !strangers.has(pid) && statOf(pid)
      if (!stat) continue
      if (members.has(pid) || members.has(stat.parent)) {
        members.add(pid)
        seconds += stat.ownSeconds + stat.endedChildrenSeconds
        megabytes += megabytesOf(pid)
      } else if (stat.parent === '0' || strangers.has(stat.parent)) {
        strangers.add(pid)
      }
    }
    cpu = Math.max(cpu, seconds)
    memory = Math.max(memory, megabytes)
  }, SAMPLE_MILLISECONDS)

  return () => {
    clearInterval(timer)
    return { cpu: Math.max(cpu, statOf('self').endedChildrenSeconds - before), memory }
  }
}

/**
 * Runs Node, which must succeed. Gives its `output` and the `wall` time in seconds, and on Linux the `cpu` time in
 * seconds and the peak `memory` in MB.
 */
export async function measureNode(args, cwd) {
  const began = performance.now()
  const child = spawn(process.execPath, args, { cwd, stdio: ['ignore', 'pipe', 'pipe'] })
  const stopWatching = HAS_PROC ? watchProcessTree(child.pid) : () => ({})
  let output = ''
  for (const stream of [child.stdout, child.stderr]) stream.setEncoding('utf8').on('data', text => (output += text))
  let usage
  const [status, signal] = await once(child, 'close').finally(() => (usage = stopWatching()))
  if (status !== 0) throw new Error(`node ${args.join(' ')} ended with ${status ?? signal}:\n${output.slice(-4000)}`)
  return { wall: (performance.now() - began) / 1000, ...usage, output }
}
