// Expected values are from USB 2.0 chapter 9, CDC 1.2, WebUSB and Microsoft's OS 2.0 descriptor specification.
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { Bridge } from "../../src/bridge/bridge.js";
import { Machine, REVISION_B1 } from "../../src/bridge/virtual/machine.js";
import { BUS_PINS, boot, UF2 } from "../support/board.js";
import { scratch } from "../support/cli.js";
import { compilerPath } from "../support/tools.js";

const ask = async (board, request, data) => {
  const answer = await board.settle(board.usb.control(request, data));
  return answer === "stall" ? answer : Buffer.from(answer);
};
const descriptor = (board, type, index = 0, length = 255) => ask(board, [0x80, 6, (type << 8) | index, 0, length]);

function split(bytes, lengthBytes = 1) {
  const parts = [];
  for (let at = 0; at < bytes.length; at += parts.at(-1).length)
    parts.push(bytes.subarray(at, at + bytes.readUIntLE(at, lengthBytes)));
  return parts;
}

it("boots to 200 MHz with every bus pin an input, unpulled", async () => {
  const board = await boot();
  expect([board.chip.clkSys, board.pads.outputs & BUS_PINS, board.pads.pulled & BUS_PINS]).toEqual([200e6, 0, 0]);
});

it("enumerates on a B1 chip behind a busy hub (erratum E5)", async () => {
  expect(await descriptor(await boot(REVISION_B1), 1)).toHaveLength(18);
});

it("describes a composite device with ACM and a vendor interface", async () => {
  const board = await boot();
  expect((await descriptor(board, 1)).toString("hex", 0, 12)).toBe("12011002ef02014009120100");
  const configuration = await descriptor(board, 2);
  expect(configuration.readUInt16LE(2)).toBe(configuration.length);
  const ofType = (type, from, to) =>
    split(configuration)
      .filter((part) => part[1] === type)
      .map((part) => part.toString("hex", from, to));
  expect(ofType(4, 4, 8)).toEqual(["01020200", "020a0000", "02ff0000"]);
  expect(ofType(5, 2, 6)).toEqual(["81030800", "02024000", "82024000", "03024000", "83024000"]);
  expect((await descriptor(board, 3, 3)).toString("utf16le", 2)).toBe("E660583883756521");
  expect([await descriptor(board, 2, 0, 9), await descriptor(board, 2, 0, 64)].map(({ length }) => length)).toEqual([
    9, 64,
  ]);
});

it("tells Chrome and Windows about the vendor interface", async () => {
  const board = await boot();
  const [, webUsb, microsoft] = split(await descriptor(board, 15));
  expect(webUsb.toString("hex", 4, 20)).toBe("38b60834a909a0478bfda0768815b665");
  expect(microsoft.toString("hex", 4, 20)).toBe("df60ddd88945c74c9cd2659d9e648a9f");
  const set = await ask(board, [0xc0, microsoft[26], 0, 7, microsoft.readUInt16LE(24)]);
  const [header, configuration, subset, compatible, property] = split(set, 2);
  expect([header.readUInt16LE(8), configuration.readUInt16LE(6), subset.readUInt16LE(6), subset[4]]).toEqual([
    set.length,
    set.length - 10,
    set.length - 18,
    2,
  ]);
  expect(compatible.toString("latin1", 4, 10)).toBe("WINUSB");
  expect(property.toString("utf16le", 8)).toMatch(/^DeviceInterfaceGUIDs\0P\{[-0-9a-f]{36}\}\0\0$/);
});

it("stalls what it does not know, and goes on", async () => {
  const board = await boot();
  expect([await descriptor(board, 6), await descriptor(board, 3, 0xee), await ask(board, [0, 9, 2, 0, 0])]).toEqual([
    "stall",
    "stall",
    "stall",
  ]);
  const coding = Buffer.from("80250000000008", "hex");
  await ask(board, [0x21, 0x20, 0, 0, 7], coding);
  expect(await ask(board, [0xa1, 0x21, 0, 0, 7])).toEqual(coding);
});

it("halts an endpoint on request, and restarts it at DATA0", async () => {
  const board = await boot();
  await (await Bridge.open(await board.transport("vendor"))).close();
  await ask(board, [2, 3, 0, 0x83, 0]);
  expect([...(await ask(board, [0x82, 0, 0, 0x83, 2]))]).toEqual([1, 0]);
  for (const address of [0x03, 0x83]) await ask(board, [2, 1, 0, address, 0]);
  board.usb.vendor.toggles = { in: false, out: false };
  await expect(Bridge.open(await board.transport("vendor")).then((bridge) => bridge.close())).resolves.toBeUndefined();
});

it.skipIf(!compilerPath)("builds with another USB ID", async () => {
  execFileSync(process.execPath, [
    "bridge-firmware/build.mjs",
    "--usb-id",
    "abcd:1234",
    "--output",
    scratch("other.uf2"),
  ]);
  const device = await descriptor(await boot(undefined, readFileSync(scratch("other.uf2"))), 1);
  expect([device.readUInt16LE(8), device.readUInt16LE(10)]).toEqual([0xabcd, 0x1234]);
});

describe("the strict layer", () => {
  const fresh = () => new Machine(UF2).chip;

  it("refuses a stage 2 with one bit wrong", () => {
    expect(() => new Machine(Buffer.from(UF2).fill(UF2[40] ^ 1, 40, 41))).toThrow(/checksum/);
  });

  it.each([
    [/in reset/, (chip) => chip.writeUint32(0x50200000, 1)],
    [/unaligned/, (chip) => chip.writeUint32(0x20000002, 1)],
    [/cannot be written/, (chip) => chip.writeUint32(0x10000000, 1)],
    [/SSI is set up/, (chip) => chip.readUint32(0x10000100)],
    [/PLL that is not running/, (chip) => chip.writeUint32(0x4000803c, 1)],
    [/clk_usb/, (chip) => chip.writeUint32(0x4000f000, 1 << 24)],
  ])("fails on %s", (rule, act) => {
    expect(() => act(fresh())).toThrow(rule);
  });

  it("fails on an early AVAILABLE", async () => {
    const { chip } = await boot();
    expect(() => chip.writeUint32(0x50100080, 0x8400)).toThrow(/three USB clocks/);
  });
});
