// A bus that is too fast for the capture programs would lose cycles without a trace. This watches for it.
#include "capture/capture.h"
#include "capture/pio.h"

// State machine n keeps its copy at 8 n. On SPI, the stamper has the place of the first.
#define ROOM 8
#define CONTROL_BITS 4

void sentinel_start(uint32_t sm, uint32_t pin, uint32_t cycles, uint32_t after) {
  uint32_t start = sm * ROOM;
  uint32_t address = start;
  PIO_PROGRAM(PIO1, address++) = WAIT_GPIO(after >> pin & 1, pin);
  PIO_PROGRAM(PIO1, address++) = WAIT_GPIO(~after >> pin & 1, pin) | DELAY(cycles - 2);
  PIO_PROGRAM(PIO1, address++) = MOV(OSR, PINS);
  PIO_PROGRAM(PIO1, address++) = OUT(Y, CONTROL_BITS);
  PIO_PROGRAM(PIO1, address++) = JMP(X_IS_NOT_Y, start);
  PIO_PROGRAM(PIO1, address) = IRQ_SET(TOO_FAST_FLAG);
  pio_configure(PIO1, sm, start, WRAP(address, start), OUT_SHIFTS_RIGHT);
  SM_EXECUTE(PIO1, sm) = SET(X, after);
  SET_BITS(PIO_ENABLE(PIO1), BIT(sm));
}
