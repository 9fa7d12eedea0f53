#include "store.h"

#include <stddef.h>

#include "board.h"
#include "config.h"

namespace {

// A write that is cut short can spoil all of a 24LC256's page.
const uint8_t PAGE = 64;
// No sample has its top bit set, so none can pass for this.
const uint16_t MARK = 0xcb01;

struct Header {
  uint16_t mark;
  uint8_t flags;
  Status status;
  uint32_t points;
  uint32_t samples_crc;
  uint32_t own_crc;

  uint32_t crc() const { return frames::crc32(0, this, offsetof(Header, own_crc)); }
  uint32_t bytes() const { return (sizeof(Header) + 2 * points + PAGE - 1) / PAGE * PAGE; }
};
static_assert(sizeof(Header) == board::MEMORY_BLOCK, "a header is written in one piece");

const uint8_t BLOCK_SAMPLES = board::MEMORY_BLOCK / 2;

uint16_t scans;
uint32_t free_from;
bool full, failed, writing;
Header header;
uint16_t block[BLOCK_SAMPLES];

// The first header from `address` on. It is looked for page by page, so a damaged one hides no other.
bool find(uint32_t &address, uint32_t limit, Header &found) {
  for (; address < limit; address += PAGE) {
    if (!board::read_memory(address, &found, sizeof found)) {
      failed = true;
      return false;
    }
    if (found.mark == MARK && found.own_crc == found.crc()) return true;
  }
  return false;
}

bool write(uint32_t address, const void *bytes, uint8_t count) {
  failed |= !board::write_memory(address, bytes, count);
  writing &= !failed;
  return !failed;
}

// Writes the last `count` samples.
void write_block(uint8_t count) {
  header.samples_crc = frames::crc32(header.samples_crc, block, 2 * count);
  write(free_from + sizeof header + 2 * (header.points - count), block, 2 * count);
}

}  // namespace

void store::begin() {
  scans = free_from = 0;
  full = failed = writing = false;
  Header found;
  for (uint32_t address = 0; find(address, MEMORY_BYTES, found); scans++) {
    free_from = address += found.bytes();
    full = free_from + found.bytes() > MEMORY_BYTES;
  }
}

uint16_t store::count() { return scans; }
bool store::is_full() { return full; }
bool store::has_failed() { return failed; }

void store::start(uint8_t flags) {
  header = {MARK, flags, WHOLE, 0, 0, 0};
  writing = !full && !failed;
}

void store::add(uint16_t sample) {
  if (!writing) return;
  block[header.points++ % BLOCK_SAMPLES] = sample;
  if (free_from + header.bytes() > MEMORY_BYTES) {
    full = true;
    writing = false;
  } else if (header.points % BLOCK_SAMPLES == 0) {
    write_block(BLOCK_SAMPLES);
  }
}

void store::end(Status status) {
  if (writing && header.points % BLOCK_SAMPLES != 0) write_block(header.points % BLOCK_SAMPLES);
  header.status = status;
  header.own_crc = header.crc();
  if (writing && header.points > 0 && write(free_from, &header, sizeof header)) {
    // A write-protected memory takes every write, and keeps none.
    Header kept;
    uint32_t address = free_from;
    failed |= !find(address, free_from + 1, kept);
    scans += !failed;
    free_from += header.bytes();
    full = free_from + header.bytes() > MEMORY_BYTES;
  }
  writing = false;
}

void store::list() {
  Header found;
  uint16_t number = 0;
  for (uint32_t address = 0; find(address, free_from, found); address += found.bytes()) {
    frames::listing(++number, found.flags | frames::STORED, found.points, found.status);
  }
}

void store::dump(uint16_t number, frames::Stream &stream) {
  Header found;
  uint32_t address = 0, crc = 0;
  for (uint16_t seen = 1;; seen++, address += found.bytes()) {
    if (!find(address, free_from, found)) return;
    if (seen == number) break;
  }
  stream.begin(number, found.flags | frames::STORED);
  for (uint32_t sent = 0; sent < found.points; sent += BLOCK_SAMPLES) {
    uint16_t samples[BLOCK_SAMPLES];
    uint8_t count = found.points - sent < BLOCK_SAMPLES ? found.points - sent : BLOCK_SAMPLES;
    if (!board::read_memory(address + sizeof found + 2 * sent, samples, 2 * count)) return stream.end(STOPPED);
    crc = frames::crc32(crc, samples, 2 * count);
    for (uint8_t i = 0; i < count; i++) stream.add(samples[i]);
  }
  stream.end(crc == found.samples_crc ? found.status : DAMAGED);
}

void store::erase() {
  Header found;
  const uint16_t nothing = 0;
  for (uint32_t address = 0; find(address, free_from, found); address += found.bytes()) {
    write(address, &nothing, sizeof nothing);
  }
  begin();
}
