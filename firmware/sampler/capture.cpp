#include "capture.h"

namespace {

// A word below 0x8000 is a sample. A start carries a count, which shows a scan that found no room at all.
const uint16_t START_WORD = 0x8000, END_WORD = 0xc000, BACKWARD = 0x2000, COUNT = 0x1fff;

// 256 words, so that an index is one byte and needs no lock.
volatile uint16_t queue[256];
volatile uint8_t head, tail;

bool scanning, pending, ending, level;
Status status;
uint8_t edges;
uint16_t starts, last_start;
uint32_t last_time, last_interval;

// The last place is kept for the end of the scan.
bool push(uint16_t word) {
  if (uint8_t(tail - head - 1) < (word >= END_WORD ? 1 : 2)) return false;
  queue[head] = word;
  head = head + 1;
  return true;
}

void spoil(Status why) {
  if (status == WHOLE) status = why;
}

void end() {
  push(END_WORD | status);
  ending = pending = false;
}

}  // namespace

bool capture::can_convert() { return scanning && !pending; }

// An edge that is lost shows in the level, and a pair that is lost or gained in the time between edges.
void capture::fringe(bool high, uint32_t microseconds) {
  if (!scanning) return;
  uint32_t interval = microseconds - last_time;
  bool uneven = edges >= 2 && (interval > 2 * last_interval || last_interval > 2 * interval);
  if (pending || (edges >= 1 && high == level) || uneven) spoil(MISSED_FRINGE);
  pending = true;
  level = high;
  last_time = microseconds;
  last_interval = interval;
  if (edges < 2) edges++;
}

void capture::marker(bool within_scan, bool backward) {
  // Two edges of the marker that came as one leave the scan's bounds unknown.
  if (scanning && within_scan) spoil(STOPPED);
  ending |= scanning;
  scanning = false;
  if (ending && (within_scan || !pending)) end();
  if (!within_scan) return;
  status = WHOLE;
  edges = 0;
  scanning = push(START_WORD | (backward ? BACKWARD : 0) | (++starts & COUNT));
}

void capture::converted(uint16_t value) {
  if (!pending) return;
  pending = false;
  if (status != OVERFLOWED && !push(value)) spoil(OVERFLOWED);
  if (ending) end();
}

capture::Event capture::next() {
  if (tail == head) return {Event::NOTHING, 0, false};
  uint16_t word = queue[tail];
  tail = tail + 1;
  if (word < START_WORD) return {Event::SAMPLE, word, false};
  if (word >= END_WORD) return {Event::END, uint8_t(word), false};
  uint16_t step = (word - last_start) & COUNT;
  last_start = word;
  return {Event::START, step, (word & BACKWARD) != 0};
}
