/* What stands around the emulated board: an interferometer, an I²C memory and a serial port. */
#pragma once

#include <simavr/sim_avr.h>

#define CLOCK_HZ 16000000

/* `rate` is samples a second, or 0 for the scene's own; every `gap`th scan loses a fringe, if that is not 0. */
void attach_optics(avr_t *avr, const char *scene_path, double rate, int gap);

/* A 24LC256 that is kept in the file at `path`, or nowhere. */
void attach_memory(avr_t *avr, const char *path);

/* Gives the path of a new pseudo-terminal. */
const char *attach_port(avr_t *avr);
/* Moves bytes both ways; call it every millisecond of the board's time. */
void serve_port(void);

_Noreturn void fail(const char *what);
