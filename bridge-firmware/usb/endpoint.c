// Single-buffered endpoints (RP2040 datasheet 4.1.2.7).
#include "usb/controller.h"

#define ENDPOINT_CONTROL(address) REG(DPRAM + 4 * ENDPOINT_INDEX(address))
#define BUFFER_CONTROL(address) REG(DPRAM + 0x80 + 4 * ENDPOINT_INDEX(address))
#define ENDPOINT_ENABLE BIT(31)
#define INTERRUPT_EACH_BUFFER BIT(29)
#define BUFFER_LENGTH 0x3ffu
#define BUFFER_AVAILABLE BIT(10)
#define BUFFER_STALL BIT(11)
#define BUFFER_DATA1 BIT(13)
#define BUFFER_FULL BIT(15)
// Three cycles of clk_usb and then some.
#define SETTLE_TURNS (100 / SPIN_NS)

static bool is_data1[2 * ENDPOINT_COUNT];

// Endpoint 0 has one fixed buffer for both directions.
static uint32_t buffer_offset(uint32_t address) {
  return address & 15 ? 0x180 + PACKET_BYTES * (ENDPOINT_INDEX(address) - 2) : 0x100;
}

volatile uint8_t *endpoint_buffer(uint32_t address) { return (volatile uint8_t *)(DPRAM + buffer_offset(address)); }

void endpoint_configure(uint32_t address, uint32_t type) {
  endpoint_reset(address, false);
  ENDPOINT_CONTROL(address) = type ? ENDPOINT_ENABLE | INTERRUPT_EACH_BUFFER | type << 26 | buffer_offset(address) : 0;
}

void endpoint_reset(uint32_t address, bool next_is_data1) {
  BUFFER_CONTROL(address) = 0;
  USB_BUFFERS_DONE = BIT(ENDPOINT_INDEX(address));
  is_data1[ENDPOINT_INDEX(address)] = next_is_data1;
}

void endpoint_arm(uint32_t address, uint32_t length) {
  bool *toggle = &is_data1[ENDPOINT_INDEX(address)];
  uint32_t control = length | (*toggle ? BUFFER_DATA1 : 0) | (address & TO_HOST ? BUFFER_FULL : 0);
  *toggle = !*toggle;
  // The controller runs on a slower clock, and could see AVAILABLE before the rest of the word (4.1.2.7.1).
  BUFFER_CONTROL(address) = control;
  spin(SETTLE_TURNS);
  BUFFER_CONTROL(address) = control | BUFFER_AVAILABLE;
}

void endpoint_stall(uint32_t address) {
  if ((address & 15) == 0) SET_BITS(USB_STALL_ARM, BIT(ENDPOINT_INDEX(address)));
  BUFFER_CONTROL(address) = BUFFER_STALL;
}

bool endpoint_is_stalled(uint32_t address) { return BUFFER_CONTROL(address) & BUFFER_STALL; }

uint32_t endpoint_received(uint32_t address) { return BUFFER_CONTROL(address) & BUFFER_LENGTH; }
