// With the slash, this is the npm package and not Node's module.
import { Buffer } from "buffer/";

// @serialport/parser-byte-length expects Node's global.
Object.assign(globalThis, { Buffer });
