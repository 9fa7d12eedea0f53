// The frames of the native protocol, which docs/protocol.md defines.
#pragma once

#include <stdint.h>

#include "capture.h"

namespace frames {

// A scan's flags.
const uint8_t BACKWARD = 1;
const uint8_t STORED = 4;
const uint8_t OPENS_MEASUREMENT = 16;

// CRC-32 as zlib has it: start from 0, and pass the result back in to go on.
uint32_t crc32(uint32_t crc, const void *bytes, uint8_t count);

// An identity is made of `key=value` lines.
void begin_identity();
void text(const char *line);
void number(const char *key, uint16_t value);
void end_identity();

// One stored scan, in answer to `list`.
void listing(uint32_t scan, uint8_t flags, uint32_t points, Status status);

// One scan on its way to the computer.
class Stream {
 public:
  void begin(uint32_t scan, uint8_t flags);
  void add(uint16_t sample);
  // Sends what waits, without filling the frame.
  void flush();
  void end(Status status);
  bool is_open() const { return open_; }

 private:
  // With 48 samples the framing takes a seventh of the line.
  uint16_t samples_[48];
  uint32_t scan_;
  uint32_t samples_sent_;
  uint8_t flags_;
  uint8_t samples_waiting_;
  bool open_ = false;
};

}  // namespace frames
