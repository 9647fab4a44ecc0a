import { existsSync } from 'node:fs'
import { delimiter, join } from 'node:path'
import { chromium } from 'playwright-core'
import { afterAll, beforeEach, expect, onTestFinished } from 'vitest'

const NAMES = ['chromium', 'chromium-browser', 'google-chrome']
const MISSING = 'The page is tested in Chromium. Install it (apt-get install chromium), or set CHROMIUM to its path.'

const onPath = (process.env.PATH ?? '').split(delimiter).flatMap(folder => NAMES.map(name => join(folder, name)))
const executablePath = process.env.CHROMIUM || onPath.find(existsSync)

let browser
afterAll(() => browser?.close())

if (!executablePath) console.warn(MISSING)
beforeEach(({ skip }) => {
  if (!executablePath && process.env.CI) throw new Error(MISSING)
  if (!executablePath) skip(MISSING)
})

/** Opens a page, and fails the test if it has an error, breaks its own policy or shows a dialog. */
export async function open(url) {
  browser ??= await chromium.launch({ executablePath, args: ['--disable-gpu', '--disable-quic'] })
  const page = await browser.newPage({ viewport: { width: 1280, height: 720 } })
  const [requests, faults] = [[], []]
  page.on('request', request => requests.push(request.url()))
  page.on('pageerror', error => faults.push(error.message))
  page.on(
    'console',
    message => /Content.Security.Policy|attribute/i.test(message.text()) && faults.push(message.text()),
  )
  page.on('dialog', dialog => faults.push(dialog.message()))
  onTestFinished(async () => {
    await page.close()
    expect(faults).toEqual([])
  })
  await page.goto(url)
  expect(faults).toEqual([])
  return { page, requests }
}
