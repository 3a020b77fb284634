import { describe, expect, it } from "vitest";
import { cycles, open, textOf } from "../support/traces.js";

async function expectReading(text, traffic, warning = /^$/) {
  const { log, origin } = await open(text);
  expect(textOf(log)).toEqual(textOf(cycles(traffic)));
  expect(origin.warnings.join(" ")).toMatch(warning);
}

describe("logs and lists", () => {
  it.each([
    ["C:AE C:A2 D:00 D:0C", "AE A2 (00 0C)"],
    ["C AE A2\nD 01 02 03\n", "AE A2 (01 02 03)"],
    ["cmd ae c d\ndata 1 ff\n", "AE 0C 0D (01 FF)"],
    ["I (320) lcd: command=0xB0 (page 0)\nI (321) lcd: DATA[2]: 0x7E, 0x81\n", "B0 (7E 81)"],
    ["Commands:\nB0 10\nData (4 bytes):\n0000: 01 02\n0002: 03 04\n", "B0 10 (01 02 03 04)"],
    ["0,0xAF\n0,0xB0\n1,0x55\n", "AF B0 (55)"],
    ["CMD 10101111\nDATA 00000011\n", "AF (03)"],
    ["time,type,value\n0.001,CMD,0xAF\n0.002,DATA,0x01\n", "AF (01)"],
    ["CMD 0xAF\nretry 0x12\nDATA 0x01\n", "AF (01)", /1 line .* line 2/],
    ["CMD 40\nDATA 11\n", "40 (11)", /decimal or hex/],
    ["AE A2 A0\nC8 AF", "AE A2 A0 C8 AF", /every byte is read as a command/],
    ["const uint8_t init[] = {\n  0xAE, // off\n  0x81, 38,\n};", "AE 81 26", /as a command/],
  ])("reads %j", (...row) => expectReading(...row));

  it("names the line of a value that is not a byte", async () => {
    await expect(open("CMD 0xAF\nDATA 0x1FF\nDATA 0x00\n")).rejects.toThrow(/Line 2: "0x1FF"/);
  });
});

describe("C", () => {
  it.each([
    ["write_cmd(025); write_cmd(0b1010); lcd.data('A'); write_data((uint8_t)~1);", "15 0A (41 FE)"],
    ["#define PAGE 0xB0\nenum { OFF = 0xAE, ON };\nwrite_cmd(PAGE | 1 << 1);\nwrite_cmd(ON);", "B2 AF"],
    ["#if 0\nwrite_cmd(1);\n#else\nwrite_cmd(2); // write_cmd(3);\n#endif\n/* write_cmd(4);\n*/", "02"],
    ["#define OLED_CMD 0\nOLED_WR_Byte(0xAF, OLED_CMD);\nOLED_WR_Byte(7, OLED_DATA);", "AF (07)"],
    ["const uint8_t dots[] = {1, 2};\nsend_data(dots, sizeof(dots));\nsend_cmd(dots[1]);", "(01 02) 02"],
    [
      `void write_cmd(int byte);
       void write_cmd(int byte) { for (i = 0; i < 8; i++) shift(byte); }
       void go(int page) { page -= 1; if (page > 7) return; write_cmd(0xB0 + page); }
       void main(void) { go(3); delay_ms(5); go(9); write_cmd(0xAF); }`,
      "B2 AF",
    ],
    [
      "write_cmd(0xB0);\nfor (i = 0; i < 9; i++)\n  write_data(0);\nwrite_cmd(0xAF);",
      "B0 AF",
      /Loops are not run.*line 2/,
    ],
    ["int n = 1;\nwhile (busy()) n++;\nwrite_cmd(0x81);\nwrite_cmd(n);", "81", /could not be evaluated.*line 4/],
    ["write_cmd(0xAF);\nwrite_cmd(0x100);", "AF", /could not be evaluated.*line 2/],
    ["write_cmd(0xAF);\nif (flip) write_cmd(0xA1); else write_cmd(0xA0);", "AF", /condition.*line 2/],
    ["write_cmd(0xAF);\nclear_screen();", "AF", /clear_screen/],
  ])("reads %j", (...row) => expectReading(...row));

  it("says so when everything is in a loop", async () => {
    await expect(open("for (;i;) { write_data(0); }\nvoid f(void);")).rejects.toThrow(/Loops are not run/);
  });

  it("refuses code that calls itself without end", async () => {
    await expect(open("void f(void) { write_cmd(1); f(); }\nvoid main(void) { f(); }")).rejects.toThrow(/calls itself/);
  });
});

describe("8051 assembly", () => {
  it.each([
    ["mov a,#025\nlcall write_com\nmov a,#10101111b\nlcall write_com", "19 AF"],
    ["ON EQU 0AFH\nMOV COM,#ON\nLCALL PR1\nMOV DAT1,#'a'\nLCALL PR2\nLCALL PR2", "AF (61 61)"],
    ["MOV DPTR,#CWADD\nMOV A,#40H\nMOVX @DPTR,A\nMOV DPTR,#DWADD\nMOVX @DPTR,A", "40 (40)"],
    ["LCALL INIT\nSJMP $\nINIT: MOV A,#0E2H\nLCALL WCOM\nRET\nWCOM: MOV R7,#8\nB1: RLC A\nDJNZ R7,B1\nRET", "E2"],
    ["MOV A,#0B0H\nLCALL WCOM\nL: MOV A,#0\nLCALL WDAT\nDJNZ R1,L", "B0", /Loops are not run.*line 5/],
    ["MOV A,#0B0H\nLCALL WCOM\nMOVC A,@A+DPTR\nLCALL WDAT", "B0", /could not be evaluated.*line 4/],
  ])("reads %j", (...row) => expectReading(...row));
});
