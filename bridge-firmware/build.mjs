// Builds lcdscope-bridge.uf2 with arm-none-eabi-gcc.
//   node bridge-firmware/build.mjs [--usb-id VVVV:PPPP] [--output FILE] [--check]
// --check builds without writing, and fails if the result differs from the file.
import { execFileSync } from "node:child_process";
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";

const here = fileURLToPath(new URL(".", import.meta.url));
const { values: options } = parseArgs({
  options: {
    "usb-id": { type: "string" },
    output: { type: "string", default: join(here, "lcdscope-bridge.uf2") },
    check: { type: "boolean" },
  },
});

const FLAGS = [
  ...["-mcpu=cortex-m0plus", "-mthumb", "-std=c11", "-O2", "-ffreestanding", "-nostdlib"],
  ...["-Wall", "-Wextra", "-Wshadow", "-Wundef", "-Werror", "-Wl,--fatal-warnings", "-Wl,--no-warn-rwx-segments"],
  // Keeps the start-up copy loop, which runs before RAM holds any code, from becoming a call to memcpy.
  "-fno-tree-loop-distribute-patterns",
];

/** The C side of src/bridge/protocol.json: group "link", key "frameBytes" becomes LINK_FRAME_BYTES. */
function protocolHeader() {
  const protocol = JSON.parse(readFileSync(join(here, "../src/bridge/protocol.json"), "utf8"));
  if (options["usb-id"]) {
    if (!/^[0-9a-f]{4}:[0-9a-f]{4}$/i.test(options["usb-id"])) throw new Error("--usb-id takes VVVV:PPPP in hex");
    [protocol.usb.vendorId, protocol.usb.productId] = options["usb-id"].split(":").map((id) => Number.parseInt(id, 16));
  }
  const lines = Object.entries(protocol).flatMap(([group, constants]) =>
    Object.entries(constants).map(
      ([name, value]) => `#define ${`${group}_${name}`.replace(/[A-Z]/g, "_$&").toUpperCase()} ${value}u`,
    ),
  );
  return `#pragma once\n${lines.join("\n")}\n`;
}

/** The boot ROM's check on the first 252 bytes (RP2040 datasheet 2.8.1.3.1). */
function bootChecksum(bytes) {
  let crc = -1;
  for (const byte of bytes) {
    crc ^= byte << 24;
    for (let bit = 0; bit < 8; bit++) crc = crc < 0 ? (crc << 1) ^ 0x04c11db7 : crc << 1;
  }
  return crc;
}

function uf2Of(image) {
  const [HAS_FAMILY, RP2040_FAMILY, FLASH] = [0x2000, 0xe48bff56, 0x10000000];
  const count = Math.ceil(image.length / 256);
  const file = Buffer.alloc(count * 512);
  for (let block = 0; block < count; block++) {
    const header = [0x0a324655, 0x9e5d5157, HAS_FAMILY, FLASH + block * 256, 256, block, count, RP2040_FAMILY];
    for (const [index, word] of header.entries()) file.writeUInt32LE(word, block * 512 + index * 4);
    image.copy(file, block * 512 + 32, block * 256, block * 256 + 256);
    file.writeUInt32LE(0x0ab16f30, block * 512 + 508);
  }
  return file;
}

function build(folder) {
  writeFileSync(join(folder, "protocol.h"), protocolHeader());
  const sources = readdirSync(here, { recursive: true })
    .filter((name) => /\.[cS]$/.test(name))
    .map((name) => name.replaceAll("\\", "/"))
    .sort();
  const [elf, binary] = [join(folder, "bridge.elf"), join(folder, "bridge.bin")];
  const run = (tool, args) => execFileSync(`arm-none-eabi-${tool}`, args, { cwd: here, stdio: "inherit" });
  run("gcc", [...FLAGS, "-I.", `-I${folder}`, "-Tboot/memory.ld", ...sources, "-lgcc", "-o", elf]);
  run("objcopy", ["-O", "binary", elf, binary]);
  const image = readFileSync(binary);
  image.writeInt32LE(bootChecksum(image.subarray(0, 252)), 252);
  return uf2Of(image);
}

const folder = mkdtempSync(join(tmpdir(), "lcdscope-firmware-"));
try {
  const uf2 = build(folder);
  if (!options.check) writeFileSync(options.output, uf2);
  else if (!uf2.equals(readFileSync(options.output)))
    throw new Error("The UF2 differs from its source. Run npm run firmware.");
} catch (error) {
  console.error(
    error.code === "ENOENT" ? `${error.path} was not found. On Debian, install gcc-arm-none-eabi.` : error.message,
  );
  process.exitCode = 1;
} finally {
  rmSync(folder, { recursive: true });
}
