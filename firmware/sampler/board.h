// All that the sampler needs of a board. A port implements these, and calls capture.h from its interrupts.
#pragma once

#include <stdint.h>

namespace board {

const uint16_t CONVERTER_MAX = 1023;  // at most 32767
// The most bytes that are read or written at once. A write never crosses a multiple of it.
const uint8_t MEMORY_BLOCK = 16;

void begin();
uint32_t milliseconds();
bool button_is_down();
void light(bool on);

// The next byte from the computer, or -1.
int receive();
// Waits for room if it must.
void send(uint8_t byte);

// Each waits for an earlier write to end, and is false if the memory does not answer.
bool read_memory(uint16_t address, void *bytes, uint8_t count);
bool write_memory(uint16_t address, const void *bytes, uint8_t count);

}  // namespace board
