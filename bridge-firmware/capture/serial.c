// The shifter must notice a clock edge, CS and RES within one clock, so it polls by jumping on all three at once:
// "mov pc, pins" lands in addresses 0-7, and "mov pc, ~pins" in 31-24. Bit 0 is SCL, bit 1 is CS (1 = selected)
// and bit 2 is RES. That leaves no time to count, so a second state machine adds the timestamp.
#include "capture/capture.h"
#include "capture/pio.h"
#include "pins.h"

enum { ROSE = 7, NEXT_BYTE = 12, DESELECTED = 13, EVENT = 15, RESET = 18, STILL_HIGH = 24, FELL = 25 };

#define AWAIT_RISE MOV(PC, PINS)
#define AWAIT_FALL MOV(PC, NOT(PINS))
#define LAST_BIT 7

// X counts the bits of a byte down, and Y stays at LAST_BIT. A byte is pushed as its 8 bits, A0, and one more.
// An event is pushed as ~X: 0-6 for a byte that CS cut short, or one of the two reset codes.
static const uint16_t shifter[32] = {
    JMP(ALWAYS, RESET), JMP(ALWAYS, RESET), JMP(ALWAYS, RESET), JMP(ALWAYS, RESET),
    JMP(ALWAYS, DESELECTED), JMP(ALWAYS, DESELECTED),
    AWAIT_RISE,
    [ROSE] = MOV(OSR, PINS),
    OUT(NOTHING, PIN_SDA),
    IN(OSR, 1),
    JMP(X_DECREMENT, STILL_HIGH),
    IN(OSR, 2),
    [NEXT_BYTE] = SET(X, LAST_BIT),  // wraps to STILL_HIGH

    [DESELECTED] = JMP(X_IS_NOT_Y, EVENT),
    AWAIT_FALL,
    [EVENT] = MOV(ISR, NOT(X)),
    PUSH,
    JMP(ALWAYS, NEXT_BYTE),

    [RESET] = SET(X, RECORD_SERIAL_RESET_START),
    MOV(ISR, NOT(X)),
    PUSH,
    WAIT_GPIO(1, PIN_RES),
    SET(X, RECORD_SERIAL_RESET_END),
    JMP(ALWAYS, EVENT),

    [STILL_HIGH] = AWAIT_FALL,
    [FELL] = AWAIT_RISE,
    JMP(ALWAYS, DESELECTED), JMP(ALWAYS, DESELECTED),
    JMP(ALWAYS, RESET), JMP(ALWAYS, RESET), JMP(ALWAYS, RESET), JMP(ALWAYS, RESET),
};

enum { CHECK = 0, TICK = 2, STAMP = 3, STAMPER_END = 8 };

// X falls once every five clocks on both paths.
static const uint16_t stamper[STAMPER_END] = {
    [CHECK] = MOV(Y, STATUS) | DELAY(2),
    JMP(Y_ZERO, STAMP),
    [TICK] = JMP(X_DECREMENT, CHECK),  // wraps to CHECK
    [STAMP] = PULL,
    IN(OSR, RECORD_PIN_BITS),
    IN(X, RECORD_TIME_BITS),
    JMP(X_DECREMENT, STAMP + 4),
    JMP(ALWAYS, TICK),
};

_Static_assert(PIN_A0 == PIN_SDA + 1, "the shifter takes A0 from next to SDA");

// 20 ns, which a clock of 25 MHz just meets.
#define NARROWEST_CYCLES 4

void serial_start(uint32_t unprobed, bool awaits_cs) {
  pins_override_input(BIT(PIN_CS), INPUT_INVERTED);
  pins_override_input(unprobed & (BIT(PIN_CS) | BIT(PIN_RES)), INPUT_HIGH);
  pins_override_input(BIT(PIN_WR), INPUT_LOW);

  pio_load(PIO0, shifter, 0, COUNT_OF(shifter));
  pio_configure(PIO0, 0, NEXT_BYTE, WRAP(NEXT_BYTE, STILL_HIGH), AUTOPUSH_AT(10) | OUT_SHIFTS_RIGHT);
  SM_EXECUTE(PIO0, 0) = SET(X, LAST_BIT);
  SM_EXECUTE(PIO0, 0) = SET(Y, LAST_BIT);
  pio_load(PIO1, stamper, 0, STAMPER_END);
  pio_configure(PIO1, 0, CHECK, WRAP(TICK, CHECK) | STATUS_WHILE_TX_EMPTY, AUTOPUSH_AT(32));
  SM_EXECUTE(PIO1, 0) = MOV(X, NOTHING);
  ring_start(PIO1, 0);
  ring_keep_relaying();

  sentinel_start(1, PIN_SCL, NARROWEST_CYCLES, BIT(PIN_CS) | BIT(PIN_RES));
  SET_BITS(PIO_ENABLE(PIO1), BIT(0));
  // A forced instruction that stalls stays latched until it can finish (RP2040 datasheet 3.5.7).
  if (awaits_cs) SM_EXECUTE(PIO0, 0) = WAIT_GPIO(0, PIN_CS);
  PIO_ENABLE(PIO0) = BIT(0);
}

bool serial_stop_awaiting(void) {
  if (!(SM_EXECCTRL(PIO0, 0) & FORCED_STALL)) return false;
  PIO_ENABLE(PIO0) = SM_RESTART(0);
  SM_EXECUTE(PIO0, 0) = JMP(ALWAYS, NEXT_BYTE);
  PIO_ENABLE(PIO0) = BIT(0);
  return true;
}
