// The ID is the USB serial number, without which Chrome forgets its permission for a board that is unplugged.
#include "boot/boot.h"
#include "rp2040.h"

// RP2040 datasheet 4.10
#define SSI_CTRLR0 REG(0x18000000)
#define SSI_ENABLE REG(0x18000008)
#define SSI_SLAVE_ENABLE REG(0x18000010)
#define SSI_STATUS REG(0x18000028)
#define SSI_DATA REG(0x18000060)
#define FRAMES_OF_8_BITS (7u << 16)
#define STATUS_BUSY BIT(0)
#define STATUS_RECEIVED BIT(3)
#define FLASH_SELECT_CTRL REG(0x4001800c)
#define FORCED_LOW (2u << 8)
#define FORCED_HIGH (3u << 8)

#define READ_UNIQUE_ID 0x4b
#define DUMMY_BYTES 4
// A byte takes 32 clocks. The bound keeps an odd flash chip from stopping the boot.
#define MOST_POLLS 1000

static uint8_t exchange(uint8_t byte) {
  SSI_DATA = byte;
  for (int poll = 0; poll < MOST_POLLS; poll++) {
    if (SSI_STATUS & STATUS_RECEIVED) return SSI_DATA;
  }
  return 0;
}

void read_flash_id(uint8_t id[FLASH_ID_BYTES]) {
  for (int poll = 0; poll < MOST_POLLS && (SSI_STATUS & STATUS_BUSY); poll++) {}
  SSI_ENABLE = 0;
  SSI_CTRLR0 = FRAMES_OF_8_BITS;
  SSI_SLAVE_ENABLE = 1;
  SSI_ENABLE = 1;
  // Left to itself the SSI would raise the select whenever its FIFO runs empty.
  FLASH_SELECT_CTRL = FORCED_LOW;
  (void)FLASH_SELECT_CTRL;
  exchange(READ_UNIQUE_ID);
  for (int index = 0; index < DUMMY_BYTES; index++) exchange(0);
  for (int index = 0; index < FLASH_ID_BYTES; index++) id[index] = exchange(0);
  FLASH_SELECT_CTRL = FORCED_HIGH;
}
