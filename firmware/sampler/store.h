// Scans in the I²C memory. Each begins on a page of its own, and its header is written last, so a power
// cut can cost only the scan that was being written.
#pragma once

#include <stdint.h>

#include "frames.h"

namespace store {

// Finds the scans that the memory holds.
void begin();
uint16_t count();
// Whether there is no room for another scan like the last.
bool is_full();
// Whether the memory has not answered.
bool has_failed();

void start(uint8_t flags);
void add(uint16_t sample);
void end(Status status);

void list();
// Sends the scan of that number, from 1.
void dump(uint16_t number, frames::Stream &stream);
void erase();

}  // namespace store
