// Shows Speckle JSON files in Speckle's viewer, in headless Chromium, and prints what it draws of each as
// a line of JSON. With SCREENSHOTS set, it saves a picture beside each file. An argument may also be the
// address of a public object on a server on this machine, as in http://127.0.0.1:3000/streams/P/objects/ID.

import { readFileSync } from 'node:fs'
import { createServer } from 'node:http'
import { fileURLToPath } from 'node:url'
import { buildSync } from 'esbuild'
import { chromium } from 'playwright-core'

const PAGE = '<body style="margin: 0"><main style="height: 100vh"></main><script src="page.js"></script>'
const LOOPBACK = '127.0.0.1'
const SETTLING_MILLISECONDS = 2000

const entry = fileURLToPath(new URL('page.mjs', import.meta.url))
const script = buildSync({ entryPoints: [entry], bundle: true, write: false, logLevel: 'error' }).outputFiles[0].text
const server = createServer((request, response) => {
  const isScript = request.url === '/page.js'
  response.setHeader('Content-Type', `${isScript ? 'text/javascript' : 'text/html'}; charset=utf-8`)
  response.end(isScript ? script : PAGE)
})
await new Promise((resolve) => server.listen(0, LOOPBACK, resolve))

const browser = await chromium.launch({
  executablePath: process.env.CHROMIUM,
  args: [
    '--use-angle=swiftshader',
    '--enable-unsafe-swiftshader',
    `--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE ${LOOPBACK}`,
  ],
})
const page = await browser.newPage({ viewport: { width: 640, height: 480 } })
let errors = []
page.on('pageerror', (error) => errors.push(error.message))
const open = () => page.goto(`http://${LOOPBACK}:${server.address().port}/`)

await open()
for (const source of process.argv.slice(2)) {
  errors = []
  const isAddress = source.startsWith('http://')
  const model = isAddress ? { url: source } : { text: readFileSync(source, 'utf8') }
  const report = await page.evaluate((it) => window.show(it), model).catch((error) => void errors.push(error.message))
  if (process.env.SCREENSHOTS) {
    await page.waitForTimeout(SETTLING_MILLISECONDS)
    await page.screenshot({ path: `${isAddress ? source.split('/').pop() : source}.png`, timeout: 0 })
  }
  console.log(JSON.stringify({ ...report, errors }))
  // A viewer that has thrown is in no state for the next file.
  if (errors.length > 0) await open()
}
await browser.close()
server.close()
