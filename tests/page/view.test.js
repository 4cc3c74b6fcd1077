// The page that `scadkit view` serves, while its files and its values change.

import assert from 'node:assert/strict'
import { execSync } from 'node:child_process'
import { readdirSync, readFileSync } from 'node:fs'
import { delimiter, dirname } from 'node:path'
import { SCADKIT } from './harness.js'
import { colors, facts, part, sizeBecomes, testsInBrowser, texts } from './looking.js'

const test = testsInBrowser()

const SCRIPT = `use <peg.scad>
/* [Plate] */
// How wide it is
width = 40; // [20:5:80]
depth = 10; // [10:Narrow, 30:Wide]
/* [Extras] */
has_peg = true;
label = "plain";
at = [1, 2];
module plate() color("red") cube([width, depth, 2]);
plate();
if (has_peg) translate(at) peg();
echo(label);
`
const FILES = {
  'box.scad': SCRIPT,
  'peg.scad': 'module peg() color("lime") cube([2, 2, 9]);',
  'box.json': JSON.stringify({ parameterSets: { large: { width: '80', depth: '30', has_peg: 'false' } } }),
}

test('the page follows each save, and keeps the camera, the selection and what is hidden', FILES, async (bench) => {
  const { page } = await bench.view(['box.scad'])
  await page.locator('#canvas').press('ArrowLeft')
  await page.locator('#canvas').press('-')
  await part(page, 'peg').click()
  await page.keyboard.press('h')
  const before = await colors(page)

  const sent = page.waitForResponse((it) => it.url().includes('/scene'))
  bench.write('peg.scad', 'module peg() color("lime") cube([2, 2, 90]);')
  await sizeBecomes(page, '40 × 10 × 90 mm')
  assert.equal((await sent).request().postDataJSON().length, 2)
  assert.deepEqual([await page.innerText('#details-name'), (await facts(page)).Size], ['peg', '2 × 2 × 90 mm'])
  const { red, green, blue } = await colors(page)
  assert.deepEqual([green.pixels, blue.pixels], [0, 0])
  assert.ok(Math.hypot(red.x - before.red.x, red.y - before.red.y, red.width - before.red.width) < 1.5)
})

test('an error shows above the last good model, until it is mended', FILES, async (bench) => {
  const { page } = await bench.view(['box.scad'])
  bench.write('box.scad', SCRIPT.replace('plate();', 'plate(;'))
  await page.locator('#error').waitFor()
  assert.match(await page.innerText('#error'), /box\.scad:11:7[\s\S]*11 \| plate\(;\n +\| +\^/)
  assert.ok((await colors(page)).red.pixels > 1000)

  bench.write('box.scad', SCRIPT.replace('width = 40', 'width = 45').replace('echo', 'lid(); echo'))
  await sizeBecomes(page, '45 × 10 × 9 mm')
  assert.ok(await page.locator('#error').isHidden())
  assert.equal(await page.innerText('#message-counts'), '1 warning, 1 echo')
  assert.match((await texts(page, '#message-list pre')).join('\n'), /^warning: .*lid.*box\.scad:13.*\nECHO: "plain"$/)
})

test('a script that is broken from the start shows once it is mended', { 'a.scad': 'cube(' }, async (bench) => {
  const { page, server } = await bench.view(['a.scad'])
  bench.write('a.scad', 'cube(3);')
  await sizeBecomes(page, '3 × 3 × 3 mm')
  server.kill()
  await page.getByText('Not connected').waitFor()
})

test('long work shows that it goes on, and the next save ends it', FILES, async (bench) => {
  const { page } = await bench.view(['box.scad'])
  bench.write('box.scad', 'function f(n) = n == 0 ? 0 : f(n - 1) + f(n - 1); echo("begun"); echo(f(99));')
  await page.getByText('ECHO: "begun"').waitFor()
  assert.ok(await page.getByRole('progressbar').isVisible())
  bench.write('box.scad', 'cube(7);')
  await sizeBecomes(page, '7 × 7 × 7 mm')
  assert.ok(await page.getByRole('progressbar').isHidden())
})

test('the Customizer has the controls that the comments ask for, and the saved sets', FILES, async (bench) => {
  const { page } = await bench.view(['box.scad'])
  assert.deepEqual(await texts(page, '#fields :is(summary, p)'), ['Plate', 'How wide it is', 'Extras'])
  await page.getByRole('slider', { name: 'width' }).press('ArrowRight')
  await sizeBecomes(page, '45 × 10 × 9 mm')
  await page.getByLabel('depth', { exact: true }).selectOption('Wide')
  await sizeBecomes(page, '45 × 30 × 9 mm')
  await page.getByLabel('at[0]').fill('-5')
  await sizeBecomes(page, '50 × 30 × 9 mm')
  await page.getByRole('checkbox', { name: 'has_peg' }).uncheck()
  await sizeBecomes(page, '45 × 30 × 2 mm')

  // A value in the script that is edited wins over the form, and the others stay.
  bench.write('box.scad', SCRIPT.replace('width = 40', 'width = 60'))
  await sizeBecomes(page, '60 × 30 × 2 mm')
  assert.equal(await page.getByRole('slider', { name: 'width' }).inputValue(), '60')

  await page.getByLabel('Saved set').selectOption('large')
  await sizeBecomes(page, '80 × 30 × 2 mm')
  await page.getByLabel('Reset width to 60').click()
  await sizeBecomes(page, '60 × 30 × 2 mm')
  await page.getByLabel('Saved set').selectOption("The script's values")
  await sizeBecomes(page, '60 × 10 × 9 mm')

  const hostile = '"; cube(500); //</script><img src=x>\\'
  await page.getByRole('textbox', { name: 'label' }).fill(hostile)
  await page.locator('#message-list', { hasText: 'cube(500); //</script><img src=x>' }).waitFor()
  assert.match(await page.innerText('#summary'), /^60 × 10 × 9 mm/)
  assert.equal(await page.locator('img').count(), 0)
})

test('a download has the present values, and the command gives the same file', FILES, async (bench) => {
  const { page } = await bench.view(['box.scad', '-P', 'large', '-D', 'depth=10'], {
    permissions: ['clipboard-read', 'clipboard-write'],
  })
  await page.getByRole('slider', { name: 'width' }).fill('25')
  await page.getByRole('textbox', { name: 'label' }).fill("it's $HOME")
  await page.getByText(`ECHO: "it's $HOME"`).waitFor()
  await page.getByRole('tab', { name: 'Download' }).click()
  await page.getByLabel('Format').selectOption('glb')
  const started = page.waitForEvent('download')
  await page.getByRole('button', { name: 'Download' }).click()
  const download = await started
  assert.equal(download.suggestedFilename(), 'box.glb')
  assert.deepEqual(readdirSync(bench.folder).sort(), Object.keys(FILES).sort())

  await page.getByRole('button', { name: 'Copy' }).click()
  await page.getByText('Copied.').waitFor()
  const PATH = dirname(SCADKIT) + delimiter + process.env.PATH
  const command = await page.evaluate(() => navigator.clipboard.readText())
  execSync(command, { cwd: bench.folder, env: { ...process.env, PATH }, stdio: 'pipe' })
  assert.deepEqual(readFileSync(await download.path()), bench.read('box.glb'))
  assert.match(bench.run('inspect', 'box.glb'), /size +(25 × 10 × 2 mm|0.025 × 0.01 × 0.002 m)/)

  bench.write('box.scad', 'linear_extrude(4) text("S");')
  await sizeBecomes(page, '× 4 mm')
  await page.getByLabel('Format').selectOption('step')
  await page.getByRole('button', { name: 'Download' }).click()
  await page.locator('#download-result', { hasText: /note: .*no exact form/ }).waitFor()

  await page.getByLabel('Format').selectOption('stl')
  bench.write('box.scad', 'square(5);')
  await sizeBecomes(page, '5 × 5 mm')
  await page.getByRole('button', { name: 'Download' }).click()
  await page.getByText('the model is 2D, and STL needs a solid').waitFor()
})

const RODS = `has_first = true;
has_second = true;
width = 10; // [5:80]
depth = 3; // [1:9]
module rod(l) cube([width, depth, l]);
if (has_first) rod(5);
if (has_second) translate([0, 10]) rod(10);
translate([0, 20]) rod(20);
`

test('what is hidden stays so when parts of its name come and go', { 'a.scad': RODS }, async (bench) => {
  const { page } = await bench.view(['a.scad'])
  const toggle = async (name, rods) => {
    await page.getByRole('checkbox', { name }).click()
    await page.locator(`#tree [data-index="${rods}"]:last-child`).waitFor()
    return texts(page, '#tree .is-hidden')
  }
  await part(page, 'l=10').click()
  await page.keyboard.press('h')
  assert.deepEqual(await toggle('has_first', 2), ['rod l=10'])
  assert.equal((await facts(page)).l, '10')
  assert.deepEqual(await toggle('has_second', 1), [])
  assert.deepEqual(await toggle('has_second', 2), ['rod l=10'])
})

test('the form outlasts a broken script, and shows the values that count', {
  'a.scad': RODS,
  'a.json': JSON.stringify({ parameterSets: { old: { depth: '4', height: '2' } } }),
}, async (bench) => {
  const { page } = await bench.view(['a.scad'])
  const box = page.getByLabel('width, as a number')
  await box.fill('500')
  await box.press('Enter')
  await sizeBecomes(page, '80 × 23 × 20 mm')
  assert.equal(await box.inputValue(), '80')

  bench.write('a.scad', RODS.replace('width = 10;', 'width = 10'))
  await page.locator('#error').waitFor()
  await page.getByRole('slider', { name: 'depth' }).fill('9')
  bench.write('a.scad', RODS.replace('has_first = true', 'has_first = !false'))
  await sizeBecomes(page, '80 × 29 × 20 mm')
  assert.deepEqual(await texts(page, '#fields label'), ['has_second', 'width', 'depth'])

  await page.getByLabel('Saved set').selectOption('old')
  await sizeBecomes(page, '10 × 24 × 20 mm')
  assert.equal(await page.innerText('#set-notes'), 'note: the Customizer does not take "2" for `height`')
})
