// Boot stage 2 (RP2040 datasheet 2.8.1). The boot ROM copies these 256 bytes to SRAM and runs them there.
// They map the flash with the plain 03h read, which every flash chip has, and enter the vector table after them.
.syntax unified
.thumb

.equ SSI, 0x18000000
.equ CTRLR0, 0x00
.equ CTRLR1, 0x04
.equ SSIENR, 0x08
.equ BAUDR, 0x14
.equ SPI_CTRLR0, 0xf4
.equ FRAMES_OF_32_BITS, 31 << 16
.equ EEPROM_READ_MODE, 3 << 8
.equ READ_COMMAND, 0x03 << 24
.equ COMMAND_OF_8_BITS, 2 << 8
.equ ADDRESS_OF_24_BITS, 6 << 2
.equ VECTORS, 0x10000100
.equ VTOR, 0xe000ed08

.section .boot2, "ax"
    ldr r0, =SSI
    movs r1, #0
    str r1, [r0, #SSIENR]       // the settings are locked while it is enabled
    str r1, [r0, #CTRLR1]       // one frame a transfer
    movs r1, #4
    str r1, [r0, #BAUDR]
    ldr r1, =FRAMES_OF_32_BITS | EEPROM_READ_MODE
    str r1, [r0, #CTRLR0]
    ldr r1, =READ_COMMAND | COMMAND_OF_8_BITS | ADDRESS_OF_24_BITS
    movs r2, #SPI_CTRLR0
    str r1, [r0, r2]
    movs r1, #1
    str r1, [r0, #SSIENR]

    ldr r0, =VECTORS
    ldr r1, =VTOR
    str r0, [r1]
    ldr r1, [r0]
    msr msp, r1
    ldr r1, [r0, #4]
    bx r1
.ltorg
