#include "store.h"

#include <stddef.h>

#include "board.h"
#include "config.h"

namespace {

// A write that is cut short can spoil all of a 24LC256's page.
const uint8_t PAGE_BYTES = 64;
const uint8_t SAMPLE_BYTES = 2;
// No sample has its top bit set, so none can pass for this.
const uint16_t HEADER_MARK = 0xcb01;

// What stands before a scan's samples.
struct Header {
  uint16_t mark;
  uint8_t flags;
  Status status;
  uint32_t points;
  uint32_t samples_crc;
  uint32_t header_crc;

  uint32_t computed_crc() const { return frames::crc32(0, this, offsetof(Header, header_crc)); }

  // The room that the header and its samples take, in whole pages.
  uint32_t scan_bytes() const {
    uint32_t bytes_used = sizeof(Header) + SAMPLE_BYTES * points;
    return (bytes_used + PAGE_BYTES - 1) / PAGE_BYTES * PAGE_BYTES;
  }
};
static_assert(sizeof(Header) == board::MEMORY_BLOCK, "a header is written in one piece");

const uint8_t BLOCK_SAMPLES = board::MEMORY_BLOCK / SAMPLE_BYTES;

uint16_t scans;
// The address after the last scan.
uint32_t free_from;
bool full;
bool failed;

// The scan that is being written, and its samples that do not fill a block yet.
bool is_writing;
Header header;
uint16_t block[BLOCK_SAMPLES];

// Moves `address` to the first header from there on, and reads it. It is looked for page by page, so a
// damaged one hides no other.
bool find_header(uint32_t &address, uint32_t limit, Header &found) {
  for (; address < limit; address += PAGE_BYTES) {
    if (!board::read_memory(address, &found, sizeof found)) {
      failed = true;
      return false;
    }
    if (found.mark == HEADER_MARK && found.header_crc == found.computed_crc()) return true;
  }
  return false;
}

// As find_header, for the scan of that number, from 1.
bool find_scan(uint16_t number, uint32_t &address, Header &found) {
  address = 0;
  for (uint16_t seen = 1; find_header(address, free_from, found); seen++) {
    if (seen == number) return true;
    address += found.scan_bytes();
  }
  return false;
}

bool has_room_for(const Header &scan) { return free_from + scan.scan_bytes() <= MEMORY_BYTES; }

// False if this write or an earlier one has failed.
bool write(uint32_t address, const void *bytes, uint8_t count) {
  if (!board::write_memory(address, bytes, count)) failed = true;
  if (failed) is_writing = false;
  return !failed;
}

// Writes the last `count` samples.
void write_block(uint8_t count) {
  uint32_t samples_before = header.points - count;
  header.samples_crc = frames::crc32(header.samples_crc, block, SAMPLE_BYTES * count);
  write(free_from + sizeof header + SAMPLE_BYTES * samples_before, block, SAMPLE_BYTES * count);
}

// Writing the header is what makes the scan count as stored.
void write_header() {
  if (!write(free_from, &header, sizeof header)) return;
  // A write-protected memory takes every write, and keeps none.
  Header read_back;
  uint32_t address = free_from;
  if (!find_header(address, free_from + 1, read_back)) failed = true;
  if (!failed) scans++;
  free_from += header.scan_bytes();
  full = !has_room_for(header);
}

}  // namespace

void store::begin() {
  scans = 0;
  free_from = 0;
  full = false;
  failed = false;
  is_writing = false;
  Header found;
  uint32_t address = 0;
  while (find_header(address, MEMORY_BYTES, found)) {
    scans++;
    address += found.scan_bytes();
    free_from = address;
    full = !has_room_for(found);
  }
}

uint16_t store::count() { return scans; }
bool store::is_full() { return full; }
bool store::has_failed() { return failed; }

void store::start(uint8_t flags) {
  header = {};
  header.mark = HEADER_MARK;
  header.flags = flags;
  is_writing = !full && !failed;
}

void store::add(uint16_t sample) {
  if (!is_writing) return;
  block[header.points % BLOCK_SAMPLES] = sample;
  header.points++;
  if (!has_room_for(header)) {
    full = true;
    is_writing = false;
  } else if (header.points % BLOCK_SAMPLES == 0) {
    write_block(BLOCK_SAMPLES);
  }
}

void store::end(Status status) {
  uint8_t samples_waiting = header.points % BLOCK_SAMPLES;
  if (is_writing && samples_waiting > 0) write_block(samples_waiting);
  header.status = status;
  header.header_crc = header.computed_crc();
  if (is_writing && header.points > 0) write_header();
  is_writing = false;
}

void store::list() {
  Header found;
  uint16_t number = 0;
  for (uint32_t address = 0; find_header(address, free_from, found); address += found.scan_bytes()) {
    number++;
    frames::listing(number, found.flags | frames::STORED, found.points, found.status);
  }
}

void store::dump(uint16_t number, frames::Stream &stream) {
  Header found;
  uint32_t address;
  if (!find_scan(number, address, found)) return;
  stream.begin(number, found.flags | frames::STORED);
  uint32_t crc = 0;
  for (uint32_t sent = 0; sent < found.points; sent += BLOCK_SAMPLES) {
    uint32_t unsent = found.points - sent;
    uint8_t count = unsent < BLOCK_SAMPLES ? unsent : BLOCK_SAMPLES;
    uint16_t samples[BLOCK_SAMPLES];
    if (!board::read_memory(address + sizeof found + SAMPLE_BYTES * sent, samples, SAMPLE_BYTES * count)) {
      stream.end(STOPPED);
      return;
    }
    crc = frames::crc32(crc, samples, SAMPLE_BYTES * count);
    for (uint8_t i = 0; i < count; i++) stream.add(samples[i]);
  }
  stream.end(crc == found.samples_crc ? found.status : DAMAGED);
}

// Only the marks are wiped, which is quick and spares the memory.
void store::erase() {
  const uint16_t no_mark = 0;
  Header found;
  for (uint32_t address = 0; find_header(address, free_from, found); address += found.scan_bytes()) {
    write(address, &no_mark, sizeof no_mark);
  }
  begin();
}
