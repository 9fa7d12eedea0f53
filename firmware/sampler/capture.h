// From the interrupts of the fringe, the marker and the converter to a queue of scans.
#pragma once

#include <stdint.h>

// How a scan ended, with the numbers that the wire protocol gives them.
enum Status : uint8_t { WHOLE, MISSED_FRINGE, OVERFLOWED, STOPPED, DAMAGED };

namespace capture {

// These are for interrupts, which must not interrupt each other.

// Whether an edge now should start a conversion: a scan is under way, and the last one has been collected.
bool can_convert();
// An edge, after which the signal is `high`.
void fringe(bool high, uint32_t microseconds);
void marker(bool within_scan, bool backward);
void converted(uint16_t value);

struct Event {
  enum Kind : uint8_t { QUEUE_EMPTY, START, SAMPLE, END } kind;
  // A sample; a scan's status; or at a start, how many scans on from the last start this is.
  uint16_t value;
  bool backward;
};

// For the main loop.
Event next();

}  // namespace capture
