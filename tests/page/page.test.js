// The page that `scadkit convert` writes, opened from the disk.

import assert from 'node:assert/strict'
import { readdirSync } from 'node:fs'
import { join } from 'node:path'
import { nextFrame, PROJECT } from './harness.js'
import { clickOn, colors, facts, part, testsInBrowser, texts } from './looking.js'

const test = testsInBrowser()

const RACK = {
  'rack.scad': `
module peg(h) color("red") cube([2, 4, h]);
module block() color("lime") cube(10);
module rack() for (x = [0, 10, 20]) translate([x, 0]) rotate(x) peg(h = 10);
rack();
translate([40, 0]) block();`,
}

function assertNear(found, expected, share = 0.03) {
  assert.ok(Math.abs(found - expected) <= share * Math.abs(expected), `found ${found}, expected ${expected}`)
}

test('a click in the tree or the picture selects in both, and describes the part', RACK, async (bench) => {
  const page = await bench.convert(['rack.scad'])
  assert.deepEqual(await texts(page, '[role=treeitem]'), ['rack', 'rack', 'peg h=10 ×3', 'block'])
  const before = await colors(page)
  assert.equal(before.blue.pixels, 0)

  await part(page, 'peg').click()
  const peg = { Source: 'rack.scad:2', Material: 'red', Size: '2 × 4 × 10 mm', Volume: '80 mm³', h: '10' }
  assert.deepEqual(await facts(page), { ...peg, 'In all': '240 mm³' })
  const selected = await colors(page)
  assert.equal(selected.red.pixels, 0)
  assertNear(selected.blue.x, before.red.x, 0.1)

  // The last peg is turned, and has the same size for all that.
  await page.getByLabel('Previous copy').click()
  assert.deepEqual([await page.innerText('#which'), await facts(page)], ['3 of 3', peg])

  await clickOn(page, before.green)
  assert.deepEqual(await texts(page, '[role=treeitem][aria-selected=true]'), ['block'])
  assert.equal((await facts(page)).Volume, '1,000 mm³')
  await clickOn(page, { x: 150, y: 20 })
  assert.ok(await page.locator('#details').isHidden())
})

test('parts are hidden, isolated, searched for and pulled apart', RACK, async (bench) => {
  const page = await bench.convert(['rack.scad'])
  const shown = async () => Object.entries(await colors(page)).flatMap(([name, it]) => (it.pixels ? name : []))
  await part(page, 'peg').getByTitle('Hide peg').click()
  assert.deepEqual(await shown(), ['green'])
  await part(page, 'peg').click()
  await page.getByRole('button', { name: 'Isolate' }).click()
  await page.keyboard.press('Escape')
  assert.deepEqual(await shown(), ['red'])
  await page.getByRole('button', { name: 'Show all' }).click()
  assert.deepEqual(await shown(), ['red', 'green'])

  await page.getByLabel('Search parts').fill('PEG')
  assert.deepEqual(await texts(page, '[role=treeitem] .name'), ['rack', 'rack', 'peg'])
  await page.getByLabel('Search parts').fill('nothing')
  assert.ok(await page.getByText('No part matches.').isVisible())

  // The middles of the rack and the block are 34 apart, and the slider doubles that. The pegs add 12 to the rack.
  await page.getByLabel('Orthographic').click()
  await page.getByLabel('Standard view').selectOption('Front')
  await page.getByLabel('Explode').fill('1')
  const { red, green } = await colors(page)
  assertNear(((green.x - red.left) / green.width) * 10, 2 * (45 - 10.94) + 10.94 + 1.25 * 9.94)
})

test('the mouse orbits, pans and zooms, and Fit brings the model back', RACK, async (bench) => {
  const page = await bench.convert(['rack.scad'])
  const drag = async (button, x) => {
    await page.mouse.move(700, 200)
    await page.mouse.down({ button })
    await page.mouse.move(700 + x, 200)
    await page.mouse.up({ button })
    return colors(page)
  }
  await page.getByLabel('Orthographic').click()
  await page.getByLabel('Standard view').selectOption('Front')
  const start = await colors(page)
  assertNear(start.green.width, start.green.height)
  assertNear((await drag('right', -50)).green.x, start.green.x - 50, 0.003)
  await page.mouse.wheel(0, Math.LN2 / 0.0015)
  assertNear((await colors(page)).green.width, start.green.width / 2, 0.06)
  await page.getByLabel('Fit', { exact: true }).click()
  assert.deepEqual(await colors(page), start)
  const turned = await drag('left', 400)
  assert.ok(start.green.x > start.red.x && turned.green.x < turned.red.x)
})

test('on a phone, a tap selects and two fingers zoom', RACK, async (bench) => {
  const phone = { viewport: { width: 360, height: 740 }, hasTouch: true, isMobile: true }
  const page = await bench.convert(['rack.scad'], phone)
  for (const selector of ['#tools > .bar:last-child', '#explosion', '#tree', '#show-help']) {
    const { x, y, width, height } = await page.locator(selector).boundingBox()
    assert.ok(x >= 0 && x + width <= 360 && y + height <= 740, selector)
  }
  const start = await colors(page)
  const touch = await page.context().newCDPSession(page)
  const fingers = (type, ...xs) =>
    touch.send('Input.dispatchTouchEvent', { type, touchPoints: xs.map((x, id) => ({ x, y: 260, id })) })
  await fingers('touchStart', 80, 280)
  await fingers('touchMove', 130, 230)
  await fingers('touchEnd')
  const { green } = await colors(page)
  assertNear(green.width, start.green.width / 2, 0.15)
  await page.locator('#canvas').tap({ position: green })
  assert.equal(await page.innerText('#details-name'), 'block')
})

test('the keyboard alone is enough', RACK, async (bench) => {
  const page = await bench.convert(['rack.scad'])
  const press = async (...keys) => {
    for (const key of keys) await page.keyboard.press(key)
  }
  await press('/', 'Tab', 'ArrowDown', 'ArrowDown', 'ArrowLeft')
  assert.deepEqual(await texts(page, '[role=treeitem] .name'), ['rack', 'rack', 'block'])
  await press('ArrowRight', 'ArrowRight', 'Space')
  assert.equal(await page.innerText('#details-name'), 'peg')
  await press('Escape')
  assert.equal((await colors(page)).red.pixels, 0)
  await press('a', '3')
  const { red, green } = await colors(page)
  assert.ok(green.x < red.x)
  await press('Tab', '+')
  assertNear((await colors(page)).green.height, 1.2 * green.height, 0.06)
})

test('a section and transparency show what is inside', {
  'egg.scad': 'module core() color("red") cube(10, true); color("lime") cube(20, true); core();',
}, async (bench) => {
  const page = await bench.convert(['egg.scad'])
  await page.getByLabel('Orthographic').click()
  await page.getByLabel('Standard view').selectOption('Front')
  assert.equal((await colors(page)).red.pixels, 0)
  await page.getByLabel('Transparency').click()
  const withCore = (await colors(page)).green.pixels
  await part(page, 'core').getByTitle('Hide core').click()
  assertNear(withCore, ((await colors(page)).green.pixels * 3) / 4)
  await page.keyboard.press('a')
  await page.getByLabel('Transparency').click()

  await page.getByLabel('Section', { exact: true }).click()
  const { red, green } = await colors(page)
  assertNear(red.pixels, green.pixels / 3)
  await clickOn(page, red)
  assert.equal(await page.innerText('#details-name'), 'core')
  await page.keyboard.press('Escape')
  await page.getByLabel('Position of the section').fill('0.1')
  assert.equal((await colors(page)).red.pixels, 0)
})

test('each row of the bill highlights just the pieces that it counts', {
  'kit.scad': `
use <lib.scad>
use <scadkit.scad>
module peg() cube(2);
color("red") { peg(); translate([4, 0]) peg(); translate([8, 0]) scale(2) peg(); }
color("lime") translate([14, 0]) peg();
translate([20, 0]) { pin(); translate([4, 0]) hinge(); }
part("glue", [["kind", "bought"], ["price", 2.5]]);`,
  'libraries/lib.scad': 'module pin() cube(1); module hinge() { cube([3, 1, 1]); translate([0, 2]) pin(); }',
}, async (bench) => {
  const page = await bench.convert(['kit.scad', '-L', 'libraries'])
  await page.getByRole('tab', { name: 'Bill of materials' }).click()
  const rows = JSON.parse(bench.run('bom', 'kit.scad', '-L', 'libraries', '--to', 'json'))
  assert.equal(await page.locator('#bill [role=option]').count(), rows.length)
  const found = []
  for (const row of await page.locator('#bill [role=option]').all()) {
    await row.click()
    const { Material = '', Volume = '', 'In all': all = Volume } = await facts(page)
    found.push(
      `${await row.locator('.quantity').innerText()} ${await page.innerText('#details-name')} ${Material} ${all}`,
    )
  }
  assert.deepEqual(found.map((it) => it.replace(/ +/g, ' ').trim()).sort(), [
    '1 glue',
    '1 hinge 4 mm³',
    '1 peg lime 8 mm³',
    '1 peg red 64 mm³',
    '1 pin 1 mm³',
    '2 peg red 16 mm³',
  ])
  await page.locator('#bill [role=option]', { hasText: 'lime' }).click()
  const { red, green, blue } = await colors(page)
  assert.ok(red.pixels > 0 && green.pixels === 0 && blue.pixels > 0)
  assert.match(await page.innerText('#totals'), /^Total cost: 2.50/)
})

test('a drawing is seen from above, with its areas and its curves', {
  'plate.scad': 'module plate() difference() { square([40, 20]); translate([5, 5]) square(10); } plate();',
  'lines.svg': `<svg xmlns="http://www.w3.org/2000/svg" width="40mm" height="40mm" viewBox="0 0 40 40">
    <path d="M5 5H35V15" fill="none" stroke="red" stroke-width="0.1"/></svg>`,
}, async (bench) => {
  let page = await bench.convert(['plate.scad'])
  const { yellow } = await colors(page)
  assertNear(yellow.width, 2 * yellow.height)
  assertNear(yellow.pixels, (yellow.width * yellow.height * 7) / 8)
  await clickOn(page, yellow)
  assert.deepEqual(await facts(page), { Source: 'plate.scad:1', Size: '40 × 20 mm', Area: '700 mm²' })

  page = await bench.convert(['lines.svg'])
  const { red } = await colors(page)
  assertNear(red.width, 3 * red.height)
  await clickOn(page, { x: red.x, y: red.top + 3 })
  assert.equal((await facts(page)).Size, '30 × 10 mm')
})

test('every format gives a page of the same model', RACK, async (bench) => {
  for (const format of ['json', 'msgpack', 'bundle', 'glb', '3mf', 'obj', 'ply', 'off', 'stl']) {
    bench.run('convert', 'rack.scad', `rack.${format}`)
    const page = await bench.convert([`rack.${format}`])
    await page.getByRole('treeitem').first().click()
    const { Size, Volume } = await facts(page)
    const inMetres = ['0.05 × 0.01 × 0.01 m', '0.00000124 m³']
    assert.deepEqual([Size, Volume], Size.endsWith(' m') ? inMetres : ['50 × 10 × 10 mm', '1,240 mm³'], format)
    await page.close()
  }
})

test('every sample is drawn', {}, async (bench) => {
  for (const name of readdirSync(join(PROJECT, 'samples')).filter((it) => it.endsWith('.scad'))) {
    const page = await bench.convert([join(PROJECT, 'samples', name)])
    await page.getByRole('treeitem').first().click()
    assert.ok((await colors(page)).blue.pixels > 10_000, name)
    await page.close()
  }
})

const HOSTILE = '</script><img src=x onerror=alert(1)><!--'

test('names and parameters stay text', {
  'a<b>&amp;.scad': `use <scadkit.scad>
part("${HOSTILE}", [["description", "<i>${HOSTILE}"], ["note", "${HOSTILE}"]]) cube(1);`,
}, async (bench) => {
  const page = await bench.convert(['a<b>&amp;.scad'])
  assert.equal(await page.title(), 'a<b>&amp;')
  await part(page, HOSTILE).click()
  assert.equal((await facts(page)).note, `"${HOSTILE}"`)
  await page.getByRole('tab', { name: 'Bill of materials' }).click()
  assert.deepEqual(await texts(page, '#bill .name'), [`<i>${HOSTILE}`])
  assert.equal(await page.locator('img').count(), 0)
})

test('100,000 instances take a call for each mesh, and a long tree has few elements', {
  'field.scad': `
module a() polyhedron([[0, 0, 0], [1, 0, 0], [0, 1, 0], [0, 0, 1]], [[0, 1, 2], [0, 3, 1], [1, 3, 2], [2, 3, 0]]);
module b() cube(1);
for (x = [1:1000], y = [1:100]) translate([2 * x, 2 * y]) if (x > 1) a(); else b();`,
  'names.scad':
    'use <scadkit.scad>\nmodule b() cube(1); for (i = [1:3000]) part(str("p", i)) translate([2 * i, 0]) b();',
}, async (bench) => {
  let page = await bench.convert(['field.scad'])
  assert.deepEqual(await texts(page, '[role=treeitem]'), ['field', 'b ×100', 'a ×99,900'])
  await page.evaluate(() => {
    const { prototype } = WebGL2RenderingContext
    const draw = prototype.drawElementsInstanced
    window.calls = []
    prototype.drawElementsInstanced = function (...given) {
      if (given[0] === this.TRIANGLES) window.calls.push(given[4])
      draw.apply(this, given)
    }
  })
  await page.keyboard.press('f')
  await nextFrame(page)
  assert.deepEqual(await page.evaluate(() => window.calls), [100, 99_900])

  page = await bench.convert(['names.scad'])
  await page.locator('#tree').press('End')
  assert.deepEqual(await texts(page, '[role=treeitem][aria-selected=true]'), ['p3000'])
  assert.ok((await page.getByRole('treeitem').count()) < 60)
})

test('the page follows a dark system, and its button turns that around', RACK, async (bench) => {
  const page = await bench.convert(['rack.scad'], { colorScheme: 'dark' })
  const background = () => page.evaluate(() => getComputedStyle(document.body).backgroundColor)
  assert.equal(await background(), 'rgb(27, 30, 36)')
  await page.getByLabel('Light or dark').click()
  assert.equal(await background(), 'rgb(255, 255, 255)')
})

test('unlike copies show what they share, and a section cuts what is shown', {
  'a.scad': `module a() color("red") cube(10);
module far() cube(1);
a(); translate([20, 0]) scale([1, 1, -2]) a(); translate([0, 500]) far();`,
}, async (bench) => {
  const page = await bench.convert(['a.scad'])
  await part(page, 'a').last().click()
  assert.deepEqual(await facts(page), { Source: 'a.scad:1', Material: 'red', 'In all': '3,000 mm³' })
  for (const key of ['i', 'Escape', 'o', '6']) await page.keyboard.press(key)
  const whole = (await colors(page)).red
  await page.keyboard.press('s')
  await page.getByLabel('Axis of the section').selectOption('Y')
  await page.getByLabel('Keep the other side').click()
  assertNear((await colors(page)).red.height, whole.height / 2)
})

test('a drawing cannot be turned on its edge', { 'a.scad': '$vpr = [55, 0, 25]; square([30, 20]);' }, async (bench) => {
  const page = await bench.convert(['a.scad'])
  for (const key of ['2', 's']) await page.keyboard.press(key)
  const { yellow } = await colors(page)
  assertNear(yellow.pixels, (yellow.width ** 2 * 2) / 3)
})
