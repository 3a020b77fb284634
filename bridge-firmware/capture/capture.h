#pragma once
#include "rp2040.h"

// ring.c: DMA from a PIO FIFO into one large ring.
#define RING_WORDS 49152u
extern volatile uint32_t ring[RING_WORDS];

// Resets both PIOs and the DMA. Called before a capture is set up, and to end one.
void capture_halt(void);
void ring_start(uintptr_t pio, uint32_t sm);
// The index that the next word goes to.
uint32_t ring_head(void);
bool ring_has_wrapped(void);
// Passes the serial shifter's words on to the state machine that stamps them. Safe to call again.
void ring_keep_relaying(void);

// parallel.c and serial.c: load and start the PIO programs, which put one record a cycle in the ring.
void parallel_start(uint8_t bus, uint32_t unprobed);
// With `awaits_cs`, the shifter passes over a selection that has already begun.
void serial_start(uint32_t unprobed, bool awaits_cs);
// Starts a shifter that is still waiting for CS, and returns whether it was.
bool serial_stop_awaiting(void);

// sentinel.c: raises this PIO1 flag when the pin leaves its level in `after`, and within `cycles` the
// four control pins read `after` again.
#define TOO_FAST_FLAG 0
void sentinel_start(uint32_t sm, uint32_t pin, uint32_t cycles, uint32_t after);

// cycles.c: streams the records. cycles_poll returns whether any are still unsent.
typedef enum { START_DESELECTED, START_QUIET, START_BUSY } Start;
void cycles_start(uint8_t bus, uint32_t unprobed, Start start);
bool cycles_poll(void);
void cycles_stop(void);

// raw.c: samples every pin around an edge, then sends them. raw_poll returns false once all are sent.
void raw_start(uint32_t trigger_pin, bool on_rise, uint32_t divider);
bool raw_poll(void);
