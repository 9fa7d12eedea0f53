#include "frames.h"

#include "board.h"

namespace {

const uint8_t VERSION = 1;

// Under 254 bytes, so that COBS needs no runs of full length.
uint8_t frame[160];
uint8_t length;

void put(uint32_t value, uint8_t bytes) {
  for (; bytes > 0 && length < sizeof frame; bytes--, value >>= 8) frame[length++] = value;
}

void begin_frame(char kind, uint8_t flags, uint32_t scan, uint32_t count) {
  length = 0;
  put(kind, 1);
  put(flags, 1);
  put(scan, 4);
  put(count, 4);
}

void send_frame() {
  if (length > sizeof frame - 4) length = sizeof frame - 4;
  put(frames::crc32(0, frame, length), 4);
  for (uint8_t start = 0, end; start <= length; start = end + 1) {
    for (end = start; end < length && frame[end] != 0;) end++;
    board::send(end - start + 1);
    while (start < end) board::send(frame[start++]);
  }
  board::send(0);
}

void send_status(char kind, uint32_t scan, uint8_t flags, uint32_t points, Status status) {
  begin_frame(kind, flags, scan, points);
  put(status, 1);
  send_frame();
}

}  // namespace

uint32_t frames::crc32(uint32_t crc, const void *bytes, uint8_t count) {
  crc = ~crc;
  for (uint8_t i = 0; i < count; i++) {
    crc ^= static_cast<const uint8_t *>(bytes)[i];
    for (uint8_t bit = 0; bit < 8; bit++) crc = crc & 1 ? crc >> 1 ^ 0xedb88320 : crc >> 1;
  }
  return ~crc;
}

void frames::begin_identity() {
  // A delimiter first, so that nothing left on the line can spoil the answer.
  board::send(0);
  length = 0;
  put('I', 1);
  put(VERSION, 1);
}

void frames::text(const char *line) {
  while (*line) put(*line++, 1);
}

void frames::number(const char *key, uint16_t value) {
  text(key);
  for (uint16_t place = 10000; place > 0; place /= 10) {
    if (value >= place || place == 1) put('0' + value / place % 10, 1);
  }
  put('\n', 1);
}

void frames::end_identity() { send_frame(); }

void frames::listing(uint32_t scan, uint8_t flags, uint32_t points, Status status) {
  send_status('L', scan, flags, points, status);
}

void frames::Stream::begin(uint32_t scan, uint8_t flags) {
  scan_ = scan;
  flags_ = flags;
  offset_ = held_ = 0;
  open_ = true;
}

void frames::Stream::add(uint16_t sample) {
  if (open_) samples_[held_++] = sample;
  if (held_ == sizeof samples_ / sizeof *samples_) flush();
}

void frames::Stream::flush() {
  if (!open_ || held_ == 0) return;
  begin_frame('D', flags_, scan_, offset_);
  for (uint8_t i = 0; i < held_; i++) put(samples_[i], 2);
  send_frame();
  offset_ += held_;
  held_ = 0;
}

void frames::Stream::end(Status status) {
  flush();
  if (open_) send_status('E', scan_, flags_, offset_, status);
  open_ = false;
}
