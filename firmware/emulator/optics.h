/* The interferometer that stands before the emulated board. */
#pragma once

#include <simavr/sim_avr.h>

/* `sample_rate` is samples a second, or 0 for the scene's own. Every `faulty_scan_interval`th scan loses a
 * fringe, if that is not 0. */
void attach_optics(avr_t *avr, const char *scene_path, double sample_rate, int faulty_scan_interval);
