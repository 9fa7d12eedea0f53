/* The fringe edges, mirror marker, direction and detector voltage of a scene with a filter. */
#include <math.h>
#include <simavr/avr_adc.h>
#include <simavr/avr_ioport.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "emulator.h"

#define MAX_POINTS 4096
#define TERMS 256
/* Edges for which the marker is low between two scans. */
#define TURN 16

static avr_irq_t *fringe, *marker, *direction, *detector;
static double scans[2][MAX_POINTS], noise, period;
static int points, gap;

/* The `index`th number after `key =` in the scene. Its lengths are in micrometres. */
static double value(const char *scene, const char *key, int index) {
  char start[32];
  snprintf(start, sizeof start, "\n%s = ", key);
  char *at = strstr(scene, start);
  if (!at) fprintf(stderr, "the scene has no %s\n", key), exit(1);
  double number = 0;
  for (at += strlen(start); index >= 0; index--) number = strtod(at + strspn(at, "\"[, "), &at);
  return number;
}

static void compute(const char *scene) {
  double low = value(scene, "band", 0), high = value(scene, "band", 1), centre = value(scene, "centre", 0);
  double step = value(scene, "step", 0) * 1e-4, origin = value(scene, "before", 0) + value(scene, "zpd-offset", 0);
  double light[TERMS], total = 0;
  for (int k = 0; k < TERMS; k++) {
    double x = low + (high - low) * k / TERMS, detuning = (1e4 / x - centre) / value(scene, "width", 0);
    double planck = pow(x, 3) / expm1(1.438776877 * x / value(scene, "temperature", 0));
    total += light[k] = planck * exp(-pow(low / x, 10) - pow(x / high, 10) - 4 * M_LN2 * detuning * detuning);
  }
  double gain = value(scene, "level", 0) / total, dispersion = value(scene, "dispersion", 0);
  for (int i = 0; i < points; i++) {
    for (int k = 0; k < TERMS; k++) {
      double x = low + (high - low) * k / TERMS, phase = dispersion * pow(2.0 * k / TERMS - 1, 2);
      scans[0][i] += gain * light[k] * cos(2 * M_PI * x * step * (i - origin) + phase);
    }
    scans[1][points - 1 - i] = scans[0][i];
  }
  noise = value(scene, "noise", 0) * value(scene, "level", 0);
}

/* Called twice for each edge: the other signals change halfway between two. */
static avr_cycle_count_t tick(avr_t *avr, avr_cycle_count_t when, void *unused) {
  (void)avr, (void)unused;
  static long halves;
  long edge = halves / 2, scan = edge / (points + TURN), sample = edge % (points + TURN) - TURN;
  if (halves++ % 2 == 0) {
    avr_raise_irq(direction, scan % 2 == 0);
    avr_raise_irq(marker, sample >= 0);
  } else if (!(gap > 0 && scan % gap == 0 && sample / 2 == points / 3)) {
    double gaussian = sqrt(-2 * log(1 - drand48())) * cos(2 * M_PI * drand48());
    avr_raise_irq(detector, lround(2500 * (1 + (sample >= 0 ? scans[scan % 2][sample] : 0) + noise * gaussian)));
    avr_raise_irq(fringe, edge % 2);
  }
  return when + lround(period / 2);
}

void attach_optics(avr_t *avr, const char *scene_path, double rate, int every) {
  static char scene[16384];
  FILE *file = fopen(scene_path, "r");
  if (!file || fread(scene, 1, sizeof scene - 1, file) == 0) fail(scene_path);
  fclose(file);
  points = fmin(value(scene, "points", 0), MAX_POINTS);
  period = CLOCK_HZ / (rate > 0 ? rate : points * value(scene, "rate", 0));
  gap = every;
  compute(scene);
  avr_irq_t *port = avr_io_getirq(avr, AVR_IOCTL_IOPORT_GETIRQ('D'), 0);
  fringe = port + 2, marker = port + 3, direction = port + 4;
  detector = avr_io_getirq(avr, AVR_IOCTL_ADC_GETIRQ, ADC_IRQ_ADC0);
  avr_cycle_timer_register(avr, CLOCK_HZ / 100, tick, NULL);
}
