#pragma once
#include "rp2040.h"

// The least time, in nanoseconds, for each phase of a cycle. docs/protocol.md draws them.
typedef struct {
  uint16_t setup, write_pulse, read_pulse, hold, rest;
} DriveTiming;

uint32_t drive_pins_of(uint8_t bus);
void drive_start(uint8_t bus, const DriveTiming *timing);
bool drive_can_read(void);

// Runs one cycle of a batch, and returns the byte that was on the data lines.
uint8_t drive_cycle(uint16_t operation);
void drive_res(bool level);

// Whether a control pin is not at the level that it is driven to.
bool drive_is_contended(void);
