/* The fringe edges, mirror marker, direction and detector voltage of a scene with a filter. */
#include "optics.h"

#include <math.h>
#include <simavr/avr_adc.h>
#include <simavr/avr_ioport.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "clock.h"
#include "fail.h"

#define MAX_POINTS 4096
/* The interferogram is a sum of this many cosines. */
#define WAVENUMBERS 256
/* Edges for which the marker is low between two scans. */
#define TURN_EDGES 16
/* hc/k, in cm K. */
#define SECOND_RADIATION_CONSTANT 1.438776877
/* The detector's signal swings about half the supply. */
#define MID_SCALE_MILLIVOLTS 2500

enum { FRINGE_PIN = 2, MARKER_PIN = 3, DIRECTION_PIN = 4 };
enum { FORWARD, BACKWARD };

static avr_irq_t *fringe, *marker, *direction, *detector;
/* The interferogram in each direction, as a share of half the converter's range. */
static double interferogram[2][MAX_POINTS];
static int points;
/* The RMS noise, in the same unit. */
static double noise;
static double cycles_per_edge;
static int scans_per_lost_fringe;

/* The `index`th number after `key =` in the scene. Its lengths are in micrometres. */
static double nth_number(const char *scene, const char *key, int index) {
  char line_start[32];
  snprintf(line_start, sizeof line_start, "\n%s = ", key);
  char *at = strstr(scene, line_start);
  if (!at) {
    fprintf(stderr, "the scene has no %s\n", key);
    exit(1);
  }
  at += strlen(line_start);
  double value = 0;
  for (int i = 0; i <= index; i++) {
    at += strspn(at, "\"[, ");
    value = strtod(at, &at);
  }
  return value;
}

static double number(const char *scene, const char *key) { return nth_number(scene, key, 0); }

/* The light that reaches the detector at a wavenumber in cm⁻¹: a black body, through the band and a Gaussian filter. */
static double light_at(const char *scene, double wavenumber) {
  double low = nth_number(scene, "band", 0);
  double high = nth_number(scene, "band", 1);
  double planck = pow(wavenumber, 3) / expm1(SECOND_RADIATION_CONSTANT * wavenumber / number(scene, "temperature"));
  double band_loss = pow(low / wavenumber, 10) + pow(wavenumber / high, 10);
  double detuning = (1e4 / wavenumber - number(scene, "centre")) / number(scene, "width");
  double filter_loss = 4 * M_LN2 * detuning * detuning;
  return planck * exp(-band_loss - filter_loss);
}

static void compute_interferogram(const char *scene) {
  double low = nth_number(scene, "band", 0);
  double high = nth_number(scene, "band", 1);
  double wavenumbers[WAVENUMBERS], light[WAVENUMBERS];
  double total_light = 0;
  for (int k = 0; k < WAVENUMBERS; k++) {
    wavenumbers[k] = low + (high - low) * k / WAVENUMBERS;
    light[k] = light_at(scene, wavenumbers[k]);
    total_light += light[k];
  }

  double step_cm = number(scene, "step") * 1e-4;
  double zpd = number(scene, "before") + number(scene, "zpd-offset");
  double gain = number(scene, "level") / total_light;
  double dispersion = number(scene, "dispersion");
  for (int i = 0; i < points; i++) {
    for (int k = 0; k < WAVENUMBERS; k++) {
      double phase = dispersion * pow(2.0 * k / WAVENUMBERS - 1, 2);
      interferogram[FORWARD][i] += gain * light[k] * cos(2 * M_PI * wavenumbers[k] * step_cm * (i - zpd) + phase);
    }
    interferogram[BACKWARD][points - 1 - i] = interferogram[FORWARD][i];
  }
}

/* Gaussian noise of unit variance, by the method of Box and Muller. */
static double gaussian(void) {
  double radius = sqrt(-2 * log(1 - drand48()));
  return radius * cos(2 * M_PI * drand48());
}

/* Called twice for each edge: the other signals change halfway between two. Gives the cycle of the next call. */
static avr_cycle_count_t tick(avr_t *avr, avr_cycle_count_t now, void *unused) {
  (void)avr;
  (void)unused;
  static long ticks;
  long edge = ticks / 2;
  bool is_between_edges = ticks % 2 == 0;
  ticks++;

  long scan = edge / (points + TURN_EDGES);
  /* Negative while the mirror turns. */
  long sample = edge % (points + TURN_EDGES) - TURN_EDGES;
  int sweep = scan % 2 == 0 ? FORWARD : BACKWARD;
  bool scan_loses_fringe = scans_per_lost_fringe > 0 && scan % scans_per_lost_fringe == 0;
  /* A fringe is two edges. The one that is lost is two thirds of the way through the scan. */
  bool edge_is_lost = scan_loses_fringe && sample / 2 == points / 3;

  if (is_between_edges) {
    avr_raise_irq(direction, sweep == FORWARD);
    avr_raise_irq(marker, sample >= 0);
  } else if (!edge_is_lost) {
    double signal = sample >= 0 ? interferogram[sweep][sample] : 0;
    avr_raise_irq(detector, lround(MID_SCALE_MILLIVOLTS * (1 + signal + noise * gaussian())));
    avr_raise_irq(fringe, edge % 2);
  }
  return now + lround(cycles_per_edge / 2);
}

void attach_optics(avr_t *avr, const char *scene_path, double sample_rate, int faulty_scan_interval) {
  static char scene[16384];
  FILE *file = fopen(scene_path, "r");
  if (!file || fread(scene, 1, sizeof scene - 1, file) == 0) fail(scene_path);
  fclose(file);

  points = fmin(number(scene, "points"), MAX_POINTS);
  if (sample_rate == 0) sample_rate = points * number(scene, "rate");
  cycles_per_edge = CLOCK_HZ / sample_rate;
  scans_per_lost_fringe = faulty_scan_interval;
  noise = number(scene, "noise") * number(scene, "level");
  compute_interferogram(scene);

  avr_irq_t *port_d = avr_io_getirq(avr, AVR_IOCTL_IOPORT_GETIRQ('D'), 0);
  fringe = port_d + FRINGE_PIN;
  marker = port_d + MARKER_PIN;
  direction = port_d + DIRECTION_PIN;
  detector = avr_io_getirq(avr, AVR_IOCTL_ADC_GETIRQ, ADC_IRQ_ADC0);
  /* The mirror starts 10 ms after the board. */
  avr_cycle_timer_register(avr, CLOCK_HZ / 100, tick, NULL);
}
