// The sampler itself: commands, the button and the light, and scans on their way to the wire and the memory.
#pragma once

namespace device {

void begin();
// Call this over and over.
void poll();

}  // namespace device
