/** What a function or promise fails with. Succeeding is a failure of the test. */
export async function failureOf(work) {
  try {
    await (typeof work === 'function' ? work() : work)
  } catch (error) {
    return error
  }
  throw new Error('It was expected to fail, but did not.')
}

/** The whole message, with places left out: test/runs pins those. */
export async function messageOf(work) {
  return (await failureOf(work)).message.replace(/[^\s(]+\.ts:\d+/g, '<place>')
}

export async function codesOf(work) {
  const error = await failureOf(work)
  if (!error.faults) throw error
  return error.faults.map(fault => fault.code)
}

export const pause = (milliseconds = 1) => new Promise(resolve => setTimeout(resolve, milliseconds))
