// Usage: validate_gltf.mjs FILE. Prints, as JSON, the errors and warnings of Khronos's validator.
import { readFileSync } from "node:fs";
import validator from "gltf-validator";

const INFORMATION = 2;
const report = await validator.validateBytes(new Uint8Array(readFileSync(process.argv[2])));
const faults = report.issues.messages.filter((message) => message.severity < INFORMATION);
console.log(JSON.stringify({ faults: faults.map((fault) => `${fault.pointer}: ${fault.message}`) }));
