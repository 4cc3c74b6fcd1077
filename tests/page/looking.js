// What the tests share: one browser for a file of tests, and ways to read the page as a user does.

import { after, before, test } from 'node:test'
import { Bench, launchBrowser, nextFrame } from './harness.js'

/** Returns a function that declares a test with a folder of files. */
export function testsInBrowser(flags) {
  let browser
  before(async () => {
    browser = await launchBrowser(flags)
  })
  after(() => browser.close())
  return (name, files, body) =>
    test(name, async () => {
      const bench = new Bench(browser, files)
      try {
        await body(bench)
      } finally {
        await bench.close()
      }
    })
}

export const part = (page, name) => page.getByRole('treeitem').filter({ has: page.getByText(name, { exact: true }) })

const oneLine = (text) => text.replace(/\s+/g, ' ').trim()

/** The texts of the elements that a selector finds, each on one line. */
export const texts = async (page, selector) => (await page.locator(selector).allInnerTexts()).map(oneLine)

/** The facts and the parameters of the selection, by their labels. */
export async function facts(page) {
  const [labels, values] = [await texts(page, '#details dt'), await texts(page, '#details dd')]
  return Object.fromEntries(labels.map((label, index) => [label, values[index]]))
}

/** Waits until the header gives this size for the model. */
export const sizeBecomes = (page, size) => page.locator('#summary', { hasText: size }).waitFor()

/**
 * Looks at the picture, and returns for each strong colour how many pixels have it, the box around them and their
 * middle. The selection is blue, and a part without a colour is yellow.
 */
export async function colors(page) {
  await nextFrame(page)
  const style = '#stage > :not(#canvas), #details { visibility: hidden }'
  const png = await page.locator('#canvas').screenshot({ style, scale: 'css' })
  return page.evaluate(async (base64) => {
    const image = await createImageBitmap(new Blob([Uint8Array.from(atob(base64), (it) => it.charCodeAt(0))]))
    const context = new OffscreenCanvas(image.width, image.height).getContext('2d')
    context.drawImage(image, 0, 0)
    const { data } = context.getImageData(0, 0, image.width, image.height)
    const tests = {
      red: (r, g, b) => r > Math.max(g, b) + 70,
      green: (r, g, b) => g > Math.max(r, b) + 50,
      blue: (r, g, b) => b > Math.max(r, g) + 30,
      yellow: (r, g, b) => Math.min(r, g) > b + 60 && r < g + 60,
    }
    const find = (matches) => {
      const found = { pixels: 0, x: 0, y: 0, left: Infinity, right: 0, top: Infinity, bottom: 0 }
      for (let index = 0; index < data.length / 4; index++) {
        if (!matches(data[4 * index], data[4 * index + 1], data[4 * index + 2])) continue
        const [x, y] = [index % image.width, Math.floor(index / image.width)]
        found.pixels++
        found.x += (x - found.x) / found.pixels
        found.y += (y - found.y) / found.pixels
        ;[found.left, found.right] = [Math.min(found.left, x), Math.max(found.right, x)]
        ;[found.top, found.bottom] = [Math.min(found.top, y), Math.max(found.bottom, y)]
      }
      return { ...found, width: found.right - found.left, height: found.bottom - found.top }
    }
    return Object.fromEntries(Object.entries(tests).map(([name, matches]) => [name, find(matches)]))
  }, png.toString('base64'))
}

export const clickOn = (page, { x, y }) => page.locator('#canvas').click({ position: { x, y } })
