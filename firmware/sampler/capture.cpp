#include "capture.h"

namespace {

// The queue holds words of 16 bits. A word below START_WORD is a sample.
// A start carries the direction and a count of starts, which shows a scan that found no room at all.
const uint16_t START_WORD = 0x8000;
const uint16_t BACKWARD_BIT = 0x2000;
const uint16_t COUNT_BITS = 0x1fff;
// An end carries the scan's status.
const uint16_t END_WORD = 0xc000;

// 256 words, so that an index is one byte and needs no lock.
volatile uint16_t queue[256];
volatile uint8_t write_index;
volatile uint8_t read_index;

bool is_scanning;
// An edge has started a conversion, whose value has not come yet.
bool is_converting;
// The marker has ended the scan, which waits only for its last conversion.
bool is_ending;
Status status;

// Edges in this scan so far, counted up to 2.
uint8_t edges_seen;
bool last_level;
// In microseconds.
uint32_t last_edge_time;
uint32_t last_edge_interval;

uint16_t starts;
// The last start that the main loop has taken from the queue.
uint16_t last_start_word;

// False if there is no room. The last free place is reserved for the end of the scan.
bool push(uint16_t word) {
  uint8_t free_places = read_index - write_index - 1;
  uint8_t places_needed = word >= END_WORD ? 1 : 2;
  if (free_places < places_needed) return false;
  queue[write_index] = word;
  write_index = write_index + 1;
  return true;
}

// The first fault of a scan is the one that is reported.
void spoil(Status reason) {
  if (status == WHOLE) status = reason;
}

void end_scan() {
  push(END_WORD | status);
  is_converting = false;
  is_ending = false;
}

}  // namespace

bool capture::can_convert() { return is_scanning && !is_converting; }

// An edge that is lost shows in the level, and a pair that is lost or gained in the time between edges.
void capture::fringe(bool high, uint32_t microseconds) {
  if (!is_scanning) return;
  uint32_t interval = microseconds - last_edge_time;
  bool level_repeats = edges_seen >= 1 && high == last_level;
  bool is_uneven = edges_seen >= 2 && (interval > 2 * last_edge_interval || last_edge_interval > 2 * interval);
  if (is_converting || level_repeats || is_uneven) spoil(MISSED_FRINGE);
  is_converting = true;
  last_level = high;
  last_edge_time = microseconds;
  last_edge_interval = interval;
  if (edges_seen < 2) edges_seen++;
}

void capture::marker(bool within_scan, bool backward) {
  // Two edges of the marker that came as one leave the scan's bounds unknown.
  if (is_scanning && within_scan) spoil(STOPPED);
  is_ending |= is_scanning;
  is_scanning = false;
  if (is_ending && (within_scan || !is_converting)) end_scan();
  if (!within_scan) return;

  status = WHOLE;
  edges_seen = 0;
  starts++;
  uint16_t direction = backward ? BACKWARD_BIT : 0;
  is_scanning = push(START_WORD | direction | (starts & COUNT_BITS));
}

void capture::converted(uint16_t value) {
  if (!is_converting) return;
  is_converting = false;
  if (status != OVERFLOWED && !push(value)) spoil(OVERFLOWED);
  if (is_ending) end_scan();
}

capture::Event capture::next() {
  if (read_index == write_index) return {Event::QUEUE_EMPTY, 0, false};
  uint16_t word = queue[read_index];
  read_index = read_index + 1;
  if (word < START_WORD) return {Event::SAMPLE, word, false};
  if (word >= END_WORD) return {Event::END, uint8_t(word), false};
  uint16_t scans_since_last_start = (word - last_start_word) & COUNT_BITS;
  last_start_word = word;
  return {Event::START, scans_since_last_start, (word & BACKWARD_BIT) != 0};
}
