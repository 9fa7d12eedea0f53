/* The serial port of the emulated board. */
#pragma once

#include <simavr/sim_avr.h>

/* Gives the path of a new pseudo-terminal. */
const char *attach_port(avr_t *avr);

/* Moves bytes both ways; call it every millisecond of the board's time. */
void serve_port(void);
