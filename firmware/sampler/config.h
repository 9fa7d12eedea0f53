// What differs from one instrument to the next.
#pragma once

#define SAMPLER_NAME "Uno sampler"

// Path difference between two edges of the fringe signal: half its period. A helium-neon laser gives
// "316.4954nm". A wrong step gives a wrong wavenumber scale.
#define SAMPLER_STEP "0.833um"

#define SAMPLER_BAUD 115200

// A 24LC256, or an FRAM such as the MB85RC256V, with its address pins low. At most 65536 bytes.
#define MEMORY_ADDRESS 0x50
#define MEMORY_BYTES 32768UL
