// Times `scadkit view` from a save to the new model in the page, beside full runs of scadkit and of OpenSCAD.
// Prints a Markdown table.
//
//     npm ci && SCADKIT=target/release/scadkit node benches/view.js [OPENSCAD]
//
// It needs Chromium, which draws in software here. With NopSCADlib in OPENSCADPATH, its example is timed too.

import { execFileSync } from 'node:child_process'
import { existsSync, readFileSync } from 'node:fs'
import { delimiter, join, resolve } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { Bench, launchBrowser, PROJECT, SCADKIT } from '../tests/page/harness.js'

const SAVES = 9
const FULL_RUNS = 3
const EXAMPLE = 'NopSCADlib/examples/MainsBreakOutBox/scad/bob_main.scad'

/** @typedef {{ name: string, text: string, variable: string }} Case Each save adds a little to the variable. */

/** @returns {Case[]} */
function cases() {
  const own = (/** @type {string} */ name) => ({ name, text: readFileSync(join(PROJECT, name), 'utf8') })
  const example = (process.env.OPENSCADPATH ?? '')
    .split(delimiter)
    .map((it) => resolve(it, EXAMPLE))
    .find(existsSync)
  return [
    { ...own('samples/shelf.scad'), variable: 'width' },
    { ...own('benches/assembly.scad'), variable: 'knob' },
    ...(example ? [{ name: 'MainsBreakOutBox', text: readFileSync(example, 'utf8'), variable: 'socket_depth' }] : []),
  ]
}

/** @param {number[]} numbers */
const median = (numbers) => numbers.toSorted((a, b) => a - b)[Math.floor(numbers.length / 2)]

/**
 * @param {Bench} bench
 * @param {string[]} command
 */
function timeCommand(bench, [program, ...words]) {
  const once = () => {
    const start = performance.now()
    execFileSync(program, words, { cwd: bench.folder, stdio: 'ignore' })
    return (performance.now() - start) / 1000
  }
  return median(Array.from({ length: FULL_RUNS }, once))
}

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
 * @param {Bench} bench
 * @param {Case} it
 */
async function timeSaves(bench, { text, variable }) {
  const { page } = await bench.view(['model.scad'])
  const times = []
  for (let save = 1; save <= SAVES; save++) {
    const edited = text.replace(
      new RegExp(`^(${variable} *= *)([\\d.]+)`, 'm'),
      (_, start, old) => start + (+old + save / 10),
    )
    const shown = page.evaluate(awaitModel, `save ${save}`)
    // The last picture must be finished, and the save must not keep step with the server's polling.
    await sleep(2000 + 50 * Math.random())
    const saved = Date.now()
    bench.write('model.scad', `echo("save ${save}");\n${edited}`)
    times.push((await shown).map((time) => (time - saved) / 1000))
  }
  return [median(times.map((it) => it[0])), median(times.map((it) => it[1]))]
}

const openscad = process.argv[2] && resolve(process.argv[2])
const browser = await launchBrowser()
console.log('| script | OpenSCAD, to STL | a full run, to HTML | from a save to the page | and drawn in software |')
console.log('|---|---|---|---|---|')
for (const it of cases()) {
  const bench = new Bench(browser, { 'model.scad': it.text })
  const input = ['model.scad', '-D', '$preview=true']
  const peer = openscad ? timeCommand(bench, [openscad, ...input, '--export-format', 'binstl', '-o', 'peer.stl']) : 0
  const full = timeCommand(bench, [SCADKIT, 'convert', ...input, 'model.html'])
  const cells = [peer, full, ...(await timeSaves(bench, it))].map((time) => (time ? `${time.toFixed(3)} s` : ''))
  console.log(`| ${it.name} | ${cells.join(' | ')} |`)
  await bench.close()
}
await browser.close()
