#pragma once
#include <stdint.h>

#define FLASH_ID_BYTES 8

// RAM is too far from flash for a plain branch.
__attribute__((long_call, noreturn)) void bridge_main(void);

// The flash chip's unique ID. Leaves the flash unmapped.
void read_flash_id(uint8_t id[FLASH_ID_BYTES]);

// clk_sys at 200 MHz, clk_usb at 48 MHz, and the microsecond timer.
void clocks_init(void);
