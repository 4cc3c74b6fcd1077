// Runs scadkit in a folder of its own, and opens its pages in headless Chromium.

import assert from 'node:assert/strict'
import { execFileSync, spawn } from 'node:child_process'
import { once } from 'node:events'
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { delimiter, dirname, join, resolve } from 'node:path'
import { createInterface } from 'node:readline'
import { fileURLToPath, pathToFileURL } from 'node:url'
import { chromium } from 'playwright-core'

export const PROJECT = fileURLToPath(new URL('../..', import.meta.url))
export const SCADKIT = resolve(process.env.SCADKIT ?? join(PROJECT, 'target/debug/scadkit'))

/** @param {string[]} [flags] */
export function launchBrowser(flags = []) {
  const onPath = (process.env.PATH ?? '').split(delimiter).map((folder) => join(folder, 'chromium'))
  return chromium.launch({
    executablePath: process.env.CHROMIUM ?? onPath.find(existsSync),
    args: [
      '--use-angle=swiftshader',
      '--enable-unsafe-swiftshader',
      '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1',
      ...flags,
    ],
  })
}

/** A temporary folder, with the servers and the pages that were opened from it. */
export class Bench {
  folder = mkdtempSync(join(tmpdir(), 'scadkit-page-'))
  /** @type {string[]} Uncaught errors, refusals of the page's own policy, WebGL's warnings and outside requests. */
  faults = []
  /** @type {(() => unknown)[]} */
  #cleanups = []
  #browser

  /**
   * @param {import('playwright-core').Browser} browser
   * @param {Record<string, string>} files
   */
  constructor(browser, files = {}) {
    this.#browser = browser
    for (const [name, text] of Object.entries(files)) this.write(name, text)
  }

  /** @type {(name: string, text: string) => void} */
  write = (name, text) => {
    mkdirSync(dirname(join(this.folder, name)), { recursive: true })
    writeFileSync(join(this.folder, name), text)
  }

  /** @type {(name: string) => Buffer} */
  read = (name) => readFileSync(join(this.folder, name))

  /** @type {(...words: string[]) => string} */
  run = (...words) => execFileSync(SCADKIT, words, { cwd: this.folder, encoding: 'utf8', stdio: 'pipe' })

  /**
   * Converts a file to a page, and opens that.
   * @param {string[]} words The input, and any options.
   * @param {import('playwright-core').BrowserContextOptions} [options]
   */
  convert([input, ...words], options) {
    this.run('convert', input, 'page.html', ...words)
    return this.open(pathToFileURL(join(this.folder, 'page.html')).href, options)
  }

  /**
   * Starts `scadkit view`, and opens its page.
   * @param {string[]} words
   * @param {import('playwright-core').BrowserContextOptions} [options]
   */
  async view(words, options) {
    const server = spawn(SCADKIT, ['view', '--no-open', ...words], {
      cwd: this.folder,
      stdio: ['ignore', 'pipe', 'ignore'],
    })
    this.#cleanups.push(() => server.kill())
    const failed = once(server, 'exit').then(() => [''])
    const [address] = await Promise.race([once(createInterface(server.stdout), 'line'), failed])
    assert.ok(address, 'scadkit view has ended')
    return { page: await this.open(address, options), server }
  }

  /**
   * @param {string} address
   * @param {import('playwright-core').BrowserContextOptions} [options]
   */
  async open(address, options) {
    const page = await this.#browser.newPage({ viewport: { width: 1200, height: 720 }, ...options })
    this.#cleanups.push(() => page.close())
    page.setDefaultTimeout(60_000)
    page.on('pageerror', (error) => this.faults.push(String(error)))
    page.on('console', (it) => /Content Security|GL_INVALID|WebGL: /.test(it.text()) && this.faults.push(it.text()))
    page.on('request', (it) => {
      const isOwn = it.url() === address || it.url().startsWith(`${new URL(address).origin}/`)
      if (!isOwn && !it.url().startsWith('blob:')) this.faults.push(it.url())
    })
    await page.goto(address)
    await page.locator('.has-model, #error:not([hidden])').first().waitFor()
    await nextFrame(page)
    return page
  }

  async close() {
    for (const cleanup of this.#cleanups.toReversed()) await cleanup()
    rmSync(this.folder, { recursive: true })
    assert.deepEqual(this.faults, [])
  }
}

/**
 * Waits until what has been done so far is drawn.
 * @param {import('playwright-core').Page} page
 */
export function nextFrame(page) {
  return page.evaluate(() => new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done))))
}
