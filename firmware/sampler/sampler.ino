// The centerburst sampler: converts the detector at each edge of a fringe signal, and streams the scans
// to a computer or stores them. Describe your instrument in config.h. docs/firmware.md has the wiring.

#include <Arduino.h>

#include "board.h"
#include "device.h"

void setup() {
  board::begin();
  device::begin();
}

void loop() { device::poll(); }
