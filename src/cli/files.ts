import { randomUUID } from "node:crypto";
import { createReadStream } from "node:fs";
import { access, constants, type FileHandle, open, readFile, realpath, rename, rm, stat } from "node:fs/promises";
import { basename, dirname, join } from "node:path";
import { buffer } from "node:stream/consumers";
import type { Content } from "../analysis/export.js";
import { type Input, inputFromBytes } from "../formats/input.js";
import { decodeText } from "../formats/text/encoding.js";
import { InputError, messageOf } from "../support/errors.js";

const CAUSES: Readonly<Record<string, string>> = {
  ENOENT: "there is no such file or folder",
  ENOTDIR: "part of the path is not a folder",
  EISDIR: "it is a folder",
  EACCES: "permission is denied",
  EPERM: "permission is denied",
  ENOSPC: "the disk is full",
  EROFS: "the disk is read-only",
};

export function errorCode(error: unknown): string {
  return (error as NodeJS.ErrnoException | undefined)?.code ?? "";
}

function failure(verb: string, path: string, error: unknown): InputError {
  return error instanceof InputError
    ? error
    : new InputError(`Cannot ${verb} ${path}: ${CAUSES[errorCode(error)] ?? messageOf(error)}.`);
}

/** Kept so that no handle is closed by the garbage collector, which warns on stderr. */
const openHandles: FileHandle[] = [];

/** "-" is standard input. */
export async function fileInput(path: string): Promise<Input> {
  try {
    if (path === "-") return inputFromBytes("standard input", await buffer(process.stdin));
    const stats = await stat(path);
    if (!stats.isFile()) return inputFromBytes(basename(path), await buffer(createReadStream(path)));
    const handle = await open(path);
    openHandles.push(handle);
    const read = async (offset: number, length: number): Promise<Uint8Array> => {
      const bytes = new Uint8Array(Math.max(0, Math.min(length, stats.size - offset)));
      return bytes.subarray(0, (await handle.read(bytes, 0, bytes.length, offset)).bytesRead);
    };
    return { name: basename(path), size: stats.size, read };
  } catch (error) {
    throw failure("read", path, error);
  }
}

export async function readBytes(path: string): Promise<Uint8Array> {
  try {
    return await readFile(path);
  } catch (error) {
    throw failure("read", path, error);
  }
}

export async function readText(path: string): Promise<string> {
  return decodeText(await readBytes(path));
}

/** Writes beside the target and renames, so a failure never leaves half a file or harms the old one. */
export async function writeAtomically(path: string, content: Content): Promise<void> {
  const target = await realpath(path).catch(() => path);
  const existing = await stat(target).catch(() => undefined);
  // A pipe or a device cannot be replaced, only written to.
  const isDirect = existing !== undefined && !existing.isFile();
  const temporary = isDirect ? target : join(dirname(target), `.${basename(target)}.${randomUUID().slice(0, 8)}.tmp`);
  try {
    const handle = await open(temporary, isDirect ? "w" : "wx", existing?.mode);
    try {
      for await (const part of content) await handle.writeFile(part);
      if (!isDirect) await handle.sync();
    } finally {
      await handle.close();
    }
    if (!isDirect) await rename(temporary, target);
  } catch (error) {
    if (!isDirect) await rm(temporary, { force: true }).catch(() => undefined);
    throw failure("write", path, error);
  }
}

/** For work that cannot be repeated, such as a capture: fails now if its result could not be saved. */
export async function checkWritable(path: string): Promise<void> {
  try {
    await access(dirname(path), constants.W_OK);
    if ((await stat(path).catch(() => undefined))?.isDirectory())
      throw new InputError(`Cannot write ${path}: it is a folder.`);
  } catch (error) {
    throw failure("write", path, error);
  }
}
