// Usage: compare_gltf.mjs SCADKIT FOLDER
//
// Takes each glTF file in FOLDER through JSON to GLB, and compares the two as glTF-Transform reads them. It fails
// if they differ in a way that no note accounts for, or if the validator finds a kind of fault that the input lacks.
// CI does not run it, since it needs public files. Run it in a folder that has these packages from npm:
// @gltf-transform/core @gltf-transform/extensions draco3dgltf meshoptimizer gltf-validator
import { spawnSync } from "node:child_process";
import { mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { pathToFileURL } from "node:url";

const require = createRequire(join(process.cwd(), "/"));
const { Logger, MathUtils, NodeIO } = require("@gltf-transform/core");
const { ALL_EXTENSIONS } = require("@gltf-transform/extensions");
const { MeshoptDecoder } = await import(pathToFileURL(require.resolve("meshoptimizer")));
const validator = require("gltf-validator");

await MeshoptDecoder.ready;
const io = new NodeIO().setLogger(new Logger(Logger.Verbosity.SILENT)).registerExtensions(ALL_EXTENSIONS);
io.registerDependencies({
  "draco3d.decoder": await require("draco3dgltf").createDecoderModule(),
  "meshopt.decoder": MeshoptDecoder,
});

/** The notes that account for a difference in each aspect. No note excuses the others. */
const EXCUSES = {
  materials: /textures are left out|the textures of shapes|the extension|details of lines/,
  attributes: /damaged attribute/,
  extras: /details of lines/,
};
const ATTRIBUTES = ["NORMAL", "TANGENT", "COLOR_0", "TEXCOORD_0", "TEXCOORD_1", "TEXCOORD_2", "TEXCOORD_3"];

const moved = (m, [x, y, z]) => [0, 1, 2].map((i) => m[i] * x + m[4 + i] * y + m[8 + i] * z + m[12 + i]);

/** The elements of an attribute, with the morph weights applied. */
function elements(primitive, name, weights) {
  const accessor = primitive.getAttribute(name);
  return Array.from({ length: accessor?.getCount() ?? 0 }, (_, index) => {
    const element = accessor.getElement(index, []);
    primitive.listTargets().forEach((target, t) => {
      if (weights[t]) target.getAttribute(name)?.getElement(index, []).forEach((by, i) => (element[i] += weights[t] * by));
    });
    return element;
  });
}

/** The vertices of each point, line or triangle. */
function shapes(primitive, count) {
  const order = Array.from(primitive.getIndices()?.getArray() ?? Array(count).keys());
  const each = (length, shape) => Array.from({ length: Math.max(0, Math.floor(length)) }, (_, i) => shape(i));
  const n = order.length;
  return [
    () => each(n, (i) => [order[i]]),
    () => each(n / 2, (i) => order.slice(2 * i, 2 * i + 2)),
    () => each(n, (i) => [order[i], order[(i + 1) % n]]),
    () => each(n - 1, (i) => order.slice(i, i + 2)),
    () => each(n / 3, (i) => order.slice(3 * i, 3 * i + 3)),
    () => each(n - 2, (i) => order.slice(i, i + 3)),
    () => each(n - 2, (i) => [order[0], order[i + 1], order[i + 2]]),
  ][primitive.getMode()]();
}

/** The matrices of a node's copies, relative to it. */
function copies(node) {
  const batch = node.getExtension("EXT_mesh_gpu_instancing");
  const part = (name, i, usual) => batch?.getAttribute(name)?.getElement(i, []) ?? usual;
  return Array.from({ length: batch?.listAttributes()[0].getCount() ?? 1 }, (_, i) =>
    MathUtils.compose(part("TRANSLATION", i, [0, 0, 0]), part("ROTATION", i, [0, 0, 0, 1]), part("SCALE", i, [1, 1, 1]), []),
  );
}

/** The position of a material among those seen so far, by all its factors, textures and extensions. */
function materialNumber(material, known) {
  // scadkit adds a fallback to specular-glossiness, which viewers that know the extension ignore.
  if (material?.getExtension("KHR_materials_pbrSpecularGlossiness")) {
    material.setBaseColorFactor([1, 1, 1, 1]).setBaseColorTexture(null).setMetallicFactor(0).setRoughnessFactor(0);
  }
  const index = known.findIndex((it) => (it && material ? it.equals(material) : it === material));
  return index < 0 ? known.push(material) - 1 : index;
}

function addPrimitive(summary, primitive, node, known) {
  const weights = node.getWeights().length ? node.getWeights() : node.getMesh().getWeights();
  const positions = elements(primitive, "POSITION", weights);
  const hasExtent = (shape) => shape.length < 3 || new Set(shape.map((it) => String(positions[it]))).size === 3;
  const drawn = positions.length ? shapes(primitive, positions.length).filter(hasExtent) : [];
  if (!drawn.length) return;
  const [corners, size, matrices, world] = [drawn.flat(), drawn[0].length, copies(node), node.getWorldMatrix()];
  const material = materialNumber(primitive.getMaterial(), known);
  summary.counts[size - 1] += drawn.length * matrices.length;
  // Lines and points always get a material.
  if (size === 3 || primitive.getMaterial()?.getName()) {
    summary.materials[material] = (summary.materials[material] ?? 0) + drawn.length * matrices.length;
  }
  for (const matrix of matrices) {
    for (const corner of corners) {
      moved(world, moved(matrix, positions[corner])).forEach((value, axis) => {
        summary.bounds[axis] = Math.min(summary.bounds[axis], value);
        summary.bounds[3 + axis] = Math.max(summary.bounds[3 + axis], value);
      });
    }
  }
  for (const name of size === 3 ? ATTRIBUTES.filter((it) => primitive.getAttribute(it)) : []) {
    if (name === "TANGENT" && !primitive.getAttribute("NORMAL")) continue;
    const values = elements(primitive, name, weights);
    const sum = (summary.attributes[`${material} ${name}`] ??= { corners: 0, total: [0, 0, 0] });
    for (const corner of corners) {
      const value = values[corner].slice(0, 3);
      const length = name === "NORMAL" || name === "TANGENT" ? Math.hypot(...value) : 1;
      (length ? value : [0, 1, 0]).forEach((it, i) => (sum.total[i] += (matrices.length * it) / (length || 1)));
    }
    sum.corners += corners.length * matrices.length;
  }
}

function summarize(document, known) {
  const root = document.getRoot();
  root.listTextures().forEach((texture) => texture.setURI(""));
  const scene = root.getDefaultScene() ?? root.listScenes()[0];
  const bounds = [Infinity, Infinity, Infinity, -Infinity, -Infinity, -Infinity];
  const summary = { counts: [0, 0, 0], bounds, materials: {}, attributes: {}, names: new Set(), extras: new Set() };
  const describe = (kind, name, extras) => {
    if (name) summary.names.add(`${kind} ${name}`);
    const text = JSON.stringify(extras ?? {});
    if (text !== "{}") summary.extras.add(`${kind} ${text}`);
  };
  const visit = (node) => {
    if (node.getExtension("KHR_node_visibility")?.getVisible() === false) return;
    describe("node", node.getName(), node.getExtras());
    const mesh = node.getMesh();
    if (mesh) describe("mesh", mesh.getName(), mesh.getExtras());
    for (const primitive of mesh?.listPrimitives() ?? []) {
      describe("primitive", "", primitive.getExtras());
      addPrimitive(summary, primitive, node, known);
    }
    node.listChildren().forEach(visit);
  };
  describe("asset", root.getAsset().copyright, root.getAsset().extras);
  describe("file", "", root.getExtras());
  describe("scene", scene?.getName(), scene?.getExtras());
  (scene?.listChildren() ?? root.listNodes().filter((node) => !node.getParentNode())).forEach(visit);
  return summary;
}

/** For each aspect, what the output `b` lacks or has otherwise than the input `a`. */
function differences(a, b) {
  const scale = Math.max(...a.bounds.map(Math.abs));
  const mean = (sum) => sum.total.map((it) => it / sum.corners);
  const isKept = ([name, sum]) => {
    const other = b.attributes[name];
    // Colours have eight bits. Primitives without normals get some, which then cannot be told from the others.
    const tolerance = name.endsWith("COLOR_0") ? 0.01 : 1e-4;
    if (name.endsWith("NORMAL") && other?.corners > sum.corners) return true;
    return other?.corners === sum.corners && mean(sum).every((it, i) => Math.abs(it - mean(other)[i]) < tolerance);
  };
  const materials = Object.keys(a.materials).filter((number) => !(b.materials[number] >= a.materials[number]));
  const found = {
    "points, lines and triangles": String(a.counts) === String(b.counts) ? [] : [a.counts, b.counts],
    bounds: a.bounds.every((it, i) => Math.abs(it - b.bounds[i]) <= 1e-5 * scale) ? [] : [a.bounds, b.bounds],
    materials,
    attributes: materials.length ? [] : Object.entries(a.attributes).filter((it) => !isKept(it)).map(([name]) => name),
    names: [...a.names].filter((it) => !b.names.has(it)),
    extras: [...a.extras].filter((it) => !b.extras.has(it)),
  };
  return Object.entries(found).filter(([, details]) => details.length);
}

/** The kinds of error and warning that the validator finds. */
async function faults(file) {
  const externalResourceFunction = async (uri) => readFileSync(join(dirname(file), decodeURIComponent(uri)));
  const report = await validator.validateBytes(new Uint8Array(readFileSync(file)), { externalResourceFunction, maxIssues: 0 });
  return new Set(report.issues.messages.filter((it) => it.severity < 2).map((it) => it.code));
}

/** The verdict on one file, and the details. A verdict in capitals is a failure. */
async function compare(scadkit, file, scratch) {
  const known = [];
  const before = await io.read(file).then((it) => summarize(it, known)).catch(() => null);
  const [json, glb] = [join(scratch, "a.json"), join(scratch, "a.glb")];
  let notes = "";
  for (const step of [[file, json], [json, glb]]) {
    const { status, stderr } = spawnSync(scadkit, ["convert", ...step], { encoding: "utf8" });
    if (status !== 0) return [!before ? "refused by both" : before.counts.some(Boolean) ? "REFUSED" : "empty", stderr];
    notes += stderr;
  }
  const old = await faults(file).catch(() => new Set());
  const added = [...(await faults(glb))].filter((code) => !old.has(code));
  if (added.length) return ["INVALID", added.join(", ")];
  if (!before) return ["read, where the other fails", notes];
  const found = differences(before, summarize(await io.read(glb), known));
  // glTF-Transform places a node that has several parents in only one of them.
  const isSilent = !/several parents/.test(notes) && found.some(([aspect]) => !EXCUSES[aspect]?.test(notes));
  return found.length ? [isSilent ? "DIFFERENT" : "different, with a note", JSON.stringify(found) + notes] : ["same", ""];
}

const [scadkit, folder] = process.argv.slice(2);
const [scratch, totals] = [mkdtempSync(join(tmpdir(), "compare-gltf-")), {}];
for (const name of readdirSync(folder, { recursive: true }).filter((it) => /\.(gltf|glb)$/.test(it)).sort()) {
  const [verdict, details] = await compare(scadkit, join(folder, name), scratch);
  totals[verdict] = (totals[verdict] ?? 0) + 1;
  if (details) console.log(`${verdict}: ${name}\n    ${details.trim().slice(0, 400)}`);
}
rmSync(scratch, { recursive: true });
console.log(totals);
process.exitCode = Object.keys(totals).some((verdict) => verdict === verdict.toUpperCase()) ? 1 : 0;
