// The page in a browser that cannot draw.

import assert from 'node:assert/strict'
import { join } from 'node:path'
import { PROJECT } from './harness.js'
import { facts, part, testsInBrowser, texts } from './looking.js'

const test = testsInBrowser(['--disable-3d-apis'])

test('without WebGL, the page says so, and still has the tree and the bill', {}, async (bench) => {
  const page = await bench.convert([join(PROJECT, 'samples/shelf.scad')])
  assert.ok(await page.getByText('This browser has no WebGL 2').isVisible())
  await part(page, 'side').click()
  assert.equal((await facts(page)).Size, '18 × 240 × 880 mm')
  await page.getByRole('tab', { name: 'Bill of materials' }).click()
  assert.deepEqual(await texts(page, '#bill .quantity'), ['16', '2', '4'])
})
