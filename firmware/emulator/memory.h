/* The I²C memory of the emulated board. */
#pragma once

#include <simavr/sim_avr.h>

/* A 24LC256 that is stored in the file at `path`, or nowhere if that is NULL. */
void attach_memory(avr_t *avr, const char *path);
