// Samples GP0 to GP15 every second clock, round and round the ring, until most of a lap after the trigger.
#include "capture/capture.h"
#include "capture/pio.h"
#include "link.h"
#include "pins.h"

#define SAMPLES_AFTER_TRIGGER (RING_WORDS * 2 / 8 * 7)
#define WORDS_A_FRAME (LINK_PAYLOAD_BYTES / 4)
#define FINISHED_FLAG 0
#define SAMPLE IN(PINS, 16)

enum { STILL_ACTIVE = 0, ARMED = 2, TRIGGERED = 4, HALT = 7, END = 8 };

static const uint16_t program[END] = {
    [STILL_ACTIVE] = SAMPLE,
    JMP(PIN_HIGH, STILL_ACTIVE),
    [ARMED] = SAMPLE,
    JMP(PIN_HIGH, TRIGGERED),  // wraps to ARMED
    [TRIGGERED] = SAMPLE,
    JMP(Y_DECREMENT, TRIGGERED),
    IRQ_SET(FINISHED_FLAG),
    [HALT] = JMP(ALWAYS, HALT),
};

static uint32_t inverted, tail, remaining;
static bool is_sending;

void raw_start(uint32_t trigger_pin, bool on_rise, uint32_t divider) {
  capture_halt();
  is_sending = false;
  inverted = on_rise ? 0 : BIT(trigger_pin);
  pins_override_input(inverted, INPUT_INVERTED);
  pio_load(PIO0, program, 0, END);
  SM_DIVIDER(PIO0, 0) = divider << 16;
  pio_configure(PIO0, 0, STILL_ACTIVE, JMP_PIN(trigger_pin) | WRAP(ARMED + 1, ARMED), AUTOPUSH_AT(32) | IN_SHIFTS_RIGHT);
  PIO_TX_FIFO(PIO0, 0) = SAMPLES_AFTER_TRIGGER;
  SM_EXECUTE(PIO0, 0) = PULL;
  SM_EXECUTE(PIO0, 0) = MOV(Y, OSR);
  ring_start(PIO0, 0);
  PIO_ENABLE(PIO0) = BIT(0);
}

bool raw_poll(void) {
  if (!is_sending) {
    if (!(PIO_FLAGS(PIO0) & BIT(FINISHED_FLAG))) return true;
    wait_us(1);
    tail = ring_has_wrapped() ? ring_head() : 0;
    remaining = ring_has_wrapped() ? RING_WORDS : ring_head();
    is_sending = true;
  }
  Frame *frame;
  while (remaining > 0 && (frame = link_begin(MESSAGE_SAMPLES))) {
    uint32_t count = 0;
    for (; count < WORDS_A_FRAME && remaining > 0; remaining--) {
      write_u32(frame->payload + 4 * count++, ring[tail] ^ (inverted << 16 | inverted));
      if (++tail == RING_WORDS) tail = 0;
    }
    link_send(frame, 4 * count);
  }
  if (remaining > 0 || !(frame = link_begin(MESSAGE_SAMPLES_END))) return true;
  frame->payload[0] = (PIO_STALLS(PIO0) & RX_STALLS) != 0;
  link_send(frame, 1);
  return false;
}
