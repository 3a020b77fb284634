// Frames over either USB port, as docs/protocol.md describes them.
#pragma once
#include "protocol.h"
#include "rp2040.h"

typedef struct __attribute__((aligned(4))) {
  uint8_t marker, type, sequence, length;
  uint8_t payload[LINK_PAYLOAD_BYTES];
  uint8_t checksum[2];
} Frame;

_Static_assert(sizeof(Frame) == LINK_FRAME_BYTES, "a frame is one USB packet");

void link_init(void);

// The next sound request, in sequence. It stays the same until it is answered.
const Frame *link_request(void);
void link_reply(const uint8_t *payload, uint32_t length);
void link_refuse(uint8_t error);

// Whether bytes are waiting that link_request would take.
bool link_has_input(void);

// Whether the host has gone since the last call: unplugged, asleep, or the serial port closed.
bool link_take_hangup(void);
uint32_t link_us_since_heard(void);

// An empty frame to fill, or NULL while the host is behind. Room for a reply is always kept.
Frame *link_begin(uint8_t type);
void link_send(Frame *frame, uint32_t length);
void link_flush(void);

static inline uint32_t read_u16(const uint8_t *bytes) { return bytes[0] | bytes[1] << 8; }

static inline void write_u32(uint8_t *bytes, uint32_t value) {
  for (int index = 0; index < 4; index++) bytes[index] = value >> (8 * index);
}
