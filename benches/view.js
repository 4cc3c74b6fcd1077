// Times `scadkit view` from a save to the new model in the page, beside a run of OpenSCAD. Prints a Markdown table.
//
//     npm ci && SCADKIT=target/release/scadkit node benches/view.js [OPENSCAD]
//
// It needs Chromium, which draws in software here. With NopSCADlib in OPENSCADPATH, two of its scripts are timed too.

import { execFileSync } from 'node:child_process'
import { existsSync, readFileSync } from 'node:fs'
import { delimiter, join, resolve } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { Bench, launchBrowser, PROJECT } from '../tests/page/harness.js'

const SERVERS = 3
const EDITS_PER_SERVER = 3

/**
 * @typedef {object} Case
 * @property {string} name
 * @property {string} text
 * @property {string} variable Each edit adds a little to it.
 * @property {boolean} [isTooLargeForPeer] OpenSCAD would have to fuse it, which takes very long.
 */

/** @returns {Case[]} */
function cases() {
  const read = (/** @type {string[]} */ ...path) => readFileSync(join(...path), 'utf8')
  const asPart = (/** @type {string} */ name, /** @type {number} */ index) =>
    `module ${name}() {\n${read(PROJECT, `benches/scripts/${name}.scad`)}}\ntranslate([0, 0, ${50 * index}]) ${name}();`
  const booleans = ['block = 10;', 'cube(block);', ...['perforated', 'rounded', 'spheres'].map(asPart)].join('\n')
  const own = [
    { name: 'samples/shelf.scad', text: read(PROJECT, 'samples/shelf.scad'), variable: 'width' },
    { name: 'benches/assembly.scad', text: read(PROJECT, 'benches/assembly.scad'), variable: 'knob' },
    { name: 'perforated, rounded and spheres', text: booleans, variable: 'block' },
  ]
  const folders = (process.env.OPENSCADPATH ?? '').split(delimiter).map((it) => resolve(it, 'NopSCADlib'))
  const library = folders.find(existsSync)
  if (!library) return own
  const box = read(library, 'examples/MainsBreakOutBox/scad/bob_main.scad')
  const everything = 'block = 10;\ninclude <NopSCADlib/libtest.scad>\ncube(block);'
  return [
    ...own,
    { name: 'MainsBreakOutBox', text: box, variable: 'socket_depth' },
    { name: 'libtest', text: everything, variable: 'block', isTooLargeForPeer: true },
  ]
}

/** @param {number[]} numbers */
const median = (numbers) => numbers.toSorted((a, b) => a - b)[Math.floor(numbers.length / 2)]

/**
 * Runs in the page. It tells when the run that echoes `mark` is in the tree, and when its picture is finished.
 * @param {string} mark
 * @returns {Promise<number[]>}
 */
async function awaitModel(mark) {
  const isThere = () =>
    document.querySelector('#run-state[data-state=ready]') &&
    document.querySelector('#message-list')?.textContent?.includes(mark)
  await new Promise((done) => {
    const observer = new MutationObserver(() => isThere() && done(observer.disconnect()))
    observer.observe(document.body, { subtree: true, childList: true })
  })
  const arrived = Date.now()
  await new Promise(requestAnimationFrame)
  // Reading a pixel waits for all drawing.
  const gl = document.querySelector('canvas')?.getContext('webgl2')
  gl?.readPixels(0, 0, 1, 1, gl.RGBA, gl.UNSIGNED_BYTE, new Uint8Array(4))
  return [arrived, Date.now()]
}

/**
 * Starts a server on a cube, and saves the script over that, which makes a full run. Then it edits the script.
 * @param {Case} it
 * @returns {Promise<number[][]>} For each save, the seconds until it has arrived and until it is drawn.
 */
async function timeSaves({ text, variable }) {
  const bench = new Bench(browser, { 'model.scad': 'cube(1);' })
  const { page } = await bench.view(['model.scad'])
  const assignment = new RegExp(`^(${variable} *= *)([\\d.]+)`, 'm')
  const times = []
  for (let save = 0; save <= EDITS_PER_SERVER; save++) {
    const edited = text.replace(assignment, (_, start, old) => start + (+old + save / 10))
    // Drawing must have ended, and the save must not keep step with the server's polling.
    await page.screenshot()
    const shown = page.evaluate(awaitModel, `save ${save}`)
    await sleep(1000 + 50 * Math.random())
    const saved = Date.now()
    bench.write('model.scad', `echo("save ${save}");\n${edited}`)
    times.push((await shown).map((time) => (time - saved) / 1000))
  }
  await bench.close()
  return times
}

/**
 * @param {string} openscad
 * @param {Case} it
 */
async function timePeer(openscad, { text }) {
  const bench = new Bench(browser, { 'model.scad': text })
  const words = ['model.scad', '-D', '$preview=true', '--export-format', 'binstl', '-o', 'peer.stl']
  const start = performance.now()
  execFileSync(resolve(openscad), words, { cwd: bench.folder, stdio: 'ignore' })
  const seconds = (performance.now() - start) / 1000
  await bench.close()
  return seconds
}

const openscad = process.argv[2]
const browser = await launchBrowser()
console.log('| script | OpenSCAD, to STL | a full run | an edit | share | the edit, drawn in software |')
console.log('|---|---|---|---|---|---|')
for (const it of cases()) {
  const [peers, firsts, edits] = /** @type {[number[], number[], number[][]]} */ ([[], [], []])
  for (let round = 0; round < SERVERS; round++) {
    if (openscad && !it.isTooLargeForPeer) peers.push(await timePeer(openscad, it))
    const [first, ...later] = await timeSaves(it)
    firsts.push(first[0])
    edits.push(...later)
  }
  const [peer, full, edit, drawn] = [peers, firsts, edits.map((time) => time[0]), edits.map((time) => time[1])].map(
    median,
  )
  const seconds = (/** @type {number | undefined} */ time) => (time ? `${time.toFixed(2)} s` : '')
  const cells = [
    it.name,
    seconds(peer),
    seconds(full),
    seconds(edit),
    `${Math.round((100 * edit) / full)}%`,
    seconds(drawn),
  ]
  console.log(`| ${cells.join(' | ')} |`)
}
await browser.close()
