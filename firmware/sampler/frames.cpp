#include "frames.h"

#include "board.h"

namespace {

const uint8_t VERSION = 1;
const uint8_t CRC_BYTES = 4;
const uint32_t CRC_POLYNOMIAL = 0xedb88320;

// The first byte of a frame.
enum Kind : char { IDENTITY = 'I', DATA = 'D', END = 'E', LISTING = 'L' };

// Under 254 bytes, so that COBS needs no runs of full length.
uint8_t frame[160];
uint8_t length;

// Adds a number of so many bytes to the frame, the lowest first.
void put(uint32_t value, uint8_t bytes) {
  for (; bytes > 0 && length < sizeof frame; bytes--) {
    frame[length++] = value;
    value >>= 8;
  }
}

void begin_frame(Kind kind, uint8_t flags, uint32_t scan, uint32_t count) {
  length = 0;
  put(kind, 1);
  put(flags, 1);
  put(scan, 4);
  put(count, 4);
}

// Adds the CRC and sends the frame in COBS: each run of bytes up to a zero goes after its length, and a zero ends it all.
void send_frame() {
  if (length > sizeof frame - CRC_BYTES) length = sizeof frame - CRC_BYTES;
  put(frames::crc32(0, frame, length), CRC_BYTES);
  uint8_t run_start = 0;
  while (run_start <= length) {
    uint8_t run_end = run_start;
    while (run_end < length && frame[run_end] != 0) run_end++;
    board::send(run_end - run_start + 1);
    for (uint8_t i = run_start; i < run_end; i++) board::send(frame[i]);
    run_start = run_end + 1;
  }
  board::send(0);
}

void send_status(Kind kind, uint32_t scan, uint8_t flags, uint32_t points, Status status) {
  begin_frame(kind, flags, scan, points);
  put(status, 1);
  send_frame();
}

}  // namespace

uint32_t frames::crc32(uint32_t crc, const void *bytes, uint8_t count) {
  crc = ~crc;
  for (uint8_t i = 0; i < count; i++) {
    crc ^= static_cast<const uint8_t *>(bytes)[i];
    for (uint8_t bit = 0; bit < 8; bit++) crc = (crc & 1) ? (crc >> 1) ^ CRC_POLYNOMIAL : crc >> 1;
  }
  return ~crc;
}

void frames::begin_identity() {
  // A delimiter first, so that nothing left on the line can spoil the answer.
  board::send(0);
  length = 0;
  put(IDENTITY, 1);
  put(VERSION, 1);
}

void frames::text(const char *line) {
  while (*line) put(*line++, 1);
}

void frames::number(const char *key, uint16_t value) {
  text(key);
  for (uint16_t place = 10000; place > 0; place /= 10) {
    bool is_leading_zero = value < place && place > 1;
    if (!is_leading_zero) put('0' + value / place % 10, 1);
  }
  put('\n', 1);
}

void frames::end_identity() { send_frame(); }

void frames::listing(uint32_t scan, uint8_t flags, uint32_t points, Status status) {
  send_status(LISTING, scan, flags, points, status);
}

void frames::Stream::begin(uint32_t scan, uint8_t flags) {
  scan_ = scan;
  flags_ = flags;
  samples_waiting_ = 0;
  samples_sent_ = 0;
  open_ = true;
}

void frames::Stream::add(uint16_t sample) {
  if (open_) samples_[samples_waiting_++] = sample;
  if (samples_waiting_ == sizeof samples_ / sizeof *samples_) flush();
}

void frames::Stream::flush() {
  if (!open_ || samples_waiting_ == 0) return;
  begin_frame(DATA, flags_, scan_, samples_sent_);
  for (uint8_t i = 0; i < samples_waiting_; i++) put(samples_[i], 2);
  send_frame();
  samples_sent_ += samples_waiting_;
  samples_waiting_ = 0;
}

void frames::Stream::end(Status status) {
  flush();
  if (open_) send_status(END, scan_, flags_, samples_sent_, status);
  open_ = false;
}
