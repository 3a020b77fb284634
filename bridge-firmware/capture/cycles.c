// A record's own time wraps every 6.6 ms. So records are sent in batches of about a millisecond, each with the
// timer's value, from which the host counts the wraps.
#include "capture/capture.h"
#include "capture/pio.h"
#include "link.h"
#include "pins.h"

#define BATCH_US 1000u
#define LONGEST_CS_WAIT_US 20000u
#define MOST_BATCHES 2048u
#define RECORDS_A_FRAME ((LINK_PAYLOAD_BYTES - 4) / 4)
// More than can arrive while the frames of one poll are filled.
#define RING_MARGIN 1024u

typedef struct {
  uint32_t end, time_us;
  // A FIFO stalled or the sentinel fired, so an unknown number of cycles is missing.
  bool ends_in_gap;
} Batch;

static Batch batches[MOST_BATCHES];
static uint32_t batches_closed, batches_sent;
// Counts of records, which may wrap, and the places in the ring that go with them.
static uint32_t written, batched, sent, head, tail;
static uint32_t started_us, closed_us, lost;
static bool is_serial, is_awaiting_cs, is_stopped, has_fault, owes_gap, is_loss_counted;

void cycles_start(uint8_t bus, uint32_t unprobed, Start start) {
  batches_closed = batches_sent = written = batched = sent = head = tail = lost = 0;
  is_stopped = is_awaiting_cs = has_fault = owes_gap = false;
  is_loss_counted = true;
  is_serial = bus == BUS_SPI;
  capture_halt();
  if (is_serial) {
    is_awaiting_cs = start == START_DESELECTED;
    serial_start(unprobed, is_awaiting_cs);
    // With no CS edge to go by, a clock that ran during the set-up may have left the bytes misaligned.
    has_fault = start == START_BUSY || (start == START_QUIET && (pins_with_edges() & BIT(PIN_SCL)));
  } else {
    parallel_start(bus, unprobed);
  }
  started_us = closed_us = TIMER_NOW_US;
}

void cycles_stop(void) {
  PIO_ENABLE(PIO0) = 0;
  // Lets the last byte pass through the stamper.
  wait_us(1);
  PIO_ENABLE(PIO1) = 0;
  wait_us(1);
  is_stopped = true;
}

static bool take_faults(void) {
  uint32_t shifter = PIO_STALLS(PIO0) & RX_STALLS;
  uint32_t stamper = PIO_STALLS(PIO1) & (RX_STALLS | TX_OVERFLOWS);
  uint32_t flag = PIO_FLAGS(PIO1) & BIT(TOO_FAST_FLAG);
  if (!(shifter | stamper | flag)) return false;
  PIO_STALLS(PIO0) = shifter;
  PIO_STALLS(PIO1) = stamper;
  PIO_FLAGS(PIO1) = flag;
  return true;
}

// Must run more than once a lap, which takes 2.4 ms at the very least.
static void collect(void) {
  if (is_serial) ring_keep_relaying();
  if (is_awaiting_cs && !is_stopped && us_since(started_us) > LONGEST_CS_WAIT_US) {
    is_awaiting_cs = false;
    has_fault |= serial_stop_awaiting();
  }
  has_fault |= take_faults();
  uint32_t now = ring_head();
  written += now >= head ? now - head : now + RING_WORDS - head;
  head = now;

  if (written - sent > RING_WORDS - RING_MARGIN || batches_closed - batches_sent == MOST_BATCHES) {
    for (; batches_sent != batches_closed; batches_sent++) {
      if (batches[batches_sent % MOST_BATCHES].ends_in_gap) is_loss_counted = false;
    }
    lost += written - sent;
    owes_gap = true;
    sent = batched = written;
    tail = head;
  }
  if ((written != batched || has_fault) && (is_stopped || us_since(closed_us) >= BATCH_US)) {
    closed_us = TIMER_NOW_US;
    Batch *batch = &batches[batches_closed++ % MOST_BATCHES];
    batch->end = batched = written;
    batch->time_us = closed_us - started_us;
    batch->ends_in_gap = has_fault;
    has_fault = false;
  }
}

static bool send_gap(void) {
  Frame *frame = link_begin(MESSAGE_GAP);
  if (!frame) return false;
  write_u32(frame->payload, is_loss_counted ? lost : 0);
  link_send(frame, 4);
  lost = 0;
  owes_gap = false;
  is_loss_counted = true;
  return true;
}

static bool send_records(const Batch *batch) {
  Frame *frame = link_begin(MESSAGE_RECORDS);
  if (!frame) return false;
  write_u32(frame->payload, batch->time_us);
  uint32_t count = 0;
  for (; count < RECORDS_A_FRAME && sent != batch->end; sent++) {
    write_u32(frame->payload + 4 * ++count, ring[tail]);
    if (++tail == RING_WORDS) tail = 0;
  }
  link_send(frame, 4 + 4 * count);
  return true;
}

bool cycles_poll(void) {
  collect();
  for (;;) {
    if (owes_gap && !send_gap()) return true;
    if (batches_sent == batches_closed) return false;
    const Batch *batch = &batches[batches_sent % MOST_BATCHES];
    if (sent != batch->end) {
      if (!send_records(batch)) return true;
      continue;
    }
    owes_gap = batch->ends_in_gap;
    is_loss_counted = !owes_gap;
    batches_sent++;
  }
}
