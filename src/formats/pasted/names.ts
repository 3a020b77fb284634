import { COMMAND, DATA } from "../../bus/cycles.js";

const COMMAND_WORD =
  /command|cmd|instruction|zhiling|mingling|(?:^|_|w|wr|write|send|lcd)(?:com[dm]?|ins(?:tr?)?|ctrl|reg)(?:_|\d*$)|(?:^|_)(?:wr?_?[ci]|write_?[ci]|cw_?add\w*)\d*$|^u8x8_ca*$/;
const DATA_WORD =
  /data|shuju|(?:^|_|w|wr|write|send|lcd)(?:dat|param|arg)(?:_|\d*$)|(?:^|_)(?:wr?_?d|write_?d|dw_?add\w*)\d*$/;
const READS = /(?:^|_)(?:read|rd_|get|recv|receive)|read$/;

/** Whether a name such as transfer_command, LcdWriteData or WCOM speaks of commands or of data. */
export function kindOfName(name: string): typeof COMMAND | typeof DATA | undefined {
  const words = name.replace(/([a-z])([A-Z])/g, "$1_$2").toLowerCase();
  const [isCommand, isData] = [COMMAND_WORD.test(words), DATA_WORD.test(words)];
  if (isCommand === isData || READS.test(words)) return undefined;
  return isCommand ? COMMAND : DATA;
}

/** Routines that are known to send nothing, and so need no warning. */
export function isQuietRoutine(name: string): boolean {
  return /delay|sleep|wait|busy|nop|print|gpio|pin_?mode|digital_?write|^dl?y|^sizeof$/i.test(name);
}

/** The argument that says what a general routine sends, as in write_byte(0xAF, OLED_CMD). */
export function isKindFlag(name: string): boolean {
  return /^(?:[A-Z\d]+_){0,2}(?:CMD|COMMAND|COMM?|DATA?)$/.test(name);
}
