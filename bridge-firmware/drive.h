#pragma once
#include "rp2040.h"

// The least time, in nanoseconds, for each phase of a cycle. docs/protocol.md draws them.
typedef struct {
  uint16_t setup, write_pulse, read_pulse, hold, rest;
} DriveTiming;

uint32_t drive_pins_of(uint8_t bus);
void drive_start(uint8_t bus, const DriveTiming *timing);
bool drive_can_read(void);

// Runs one cycle of a batch, and gives the byte that was on the data lines.
// Returns false if a control pin was not at the level that it was driven to.
bool drive_cycle(uint16_t operation, uint8_t *byte);
void drive_res(bool level);
