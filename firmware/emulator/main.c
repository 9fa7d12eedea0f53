/* Runs the compiled firmware in simavr, in real time. `firmware/emulate --help` lists the options. */
#include <getopt.h>
#include <signal.h>
#include <simavr/avr_ioport.h>
#include <simavr/sim_elf.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>
#include <unistd.h>

#include "clock.h"
#include "fail.h"
#include "memory.h"
#include "optics.h"
#include "port.h"

#define BUTTON_PIN 5
/* The button is down for this long, and then up for at least as long. */
#define PRESS_MS 100
/* No press comes before this, since the firmware first reads its memory. */
#define START_UP_MS 500
#define SUPPLY_MILLIVOLTS 5000
#define MAX_SAMPLE_RATE 1e5
#define USAGE_ERROR 2

struct options {
  const char *firmware_path;
  const char *scene_path;
  const char *memory_path;
  double sample_rate;
  int faulty_scan_interval;
};

/* Presses of the button that have been asked for and not yet made. */
static volatile sig_atomic_t presses_due;

static void on_signal(int number) {
  if (number == SIGUSR1) presses_due++;
}

static struct options parse_options(int argc, char **argv) {
  const struct option known[] = {
      {"rate", required_argument, NULL, 'r'},
      {"memory", required_argument, NULL, 'm'},
      {"gap", required_argument, NULL, 'g'},
      {"press", no_argument, NULL, 'p'},
      {0},
  };
  struct options options = {0};
  int option;
  while ((option = getopt_long(argc, argv, "", known, NULL)) != -1) {
    if (option == 'r') options.sample_rate = atof(optarg);
    if (option == 'm') options.memory_path = optarg;
    if (option == 'g') options.faulty_scan_interval = atoi(optarg);
    if (option == 'p') presses_due++;
    if (option == '?') exit(USAGE_ERROR);
  }
  bool rate_is_possible = options.sample_rate >= 0 && options.sample_rate <= MAX_SAMPLE_RATE;
  if (argc - optind != 2 || !rate_is_possible) {
    fputs("see `firmware/emulate --help`\n", stderr);
    exit(USAGE_ERROR);
  }
  options.firmware_path = argv[optind];
  options.scene_path = argv[optind + 1];
  return options;
}

static void log_errors(avr_t *avr, const int level, const char *format, va_list values) {
  (void)avr;
  if (level <= LOG_ERROR) vfprintf(stderr, format, values);
}

static avr_t *load_board(const char *firmware_path) {
  static elf_firmware_t firmware;
  avr_global_logger_set(log_errors);
  avr_t *avr = avr_make_mcu_by_name("atmega328p");
  if (!avr || elf_read_firmware(firmware_path, &firmware) != 0) fail(firmware_path);
  firmware.frequency = CLOCK_HZ;
  firmware.vcc = SUPPLY_MILLIVOLTS;
  firmware.avcc = SUPPLY_MILLIVOLTS;
  firmware.aref = SUPPLY_MILLIVOLTS;
  avr_init(avr);
  avr_load_firmware(avr, &firmware);
  return avr;
}

/* Runs the board until its clock reads `now_ms`. */
static void run_board_until(avr_t *avr, long now_ms) {
  while (avr->cycle < (avr_cycle_count_t)now_ms * (CLOCK_HZ / 1000)) {
    if (avr_run(avr) >= cpu_Done) {
      fputs("the firmware crashed\n", stderr);
      exit(1);
    }
  }
}

static void serve_button(avr_irq_t *button, long now_ms) {
  static long last_press_ms = START_UP_MS - 2 * PRESS_MS;
  if (presses_due > 0 && now_ms >= last_press_ms + 2 * PRESS_MS) {
    presses_due--;
    last_press_ms = now_ms;
  }
  bool is_up = now_ms < START_UP_MS || now_ms >= last_press_ms + PRESS_MS;
  avr_raise_irq(button, is_up);
}

static double seconds(void) {
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  return now.tv_sec + now.tv_nsec * 1e-9;
}

/* A busy computer slows the board's whole world alike, so no sample is lost by that. */
static _Noreturn void run_in_real_time(avr_t *avr) {
  /* Time that is lost beyond this many seconds is not made up. */
  const double max_lag = 0.1;
  avr_irq_t *button = avr_io_getirq(avr, AVR_IOCTL_IOPORT_GETIRQ('D'), BUTTON_PIN);
  double due = seconds();
  for (long now_ms = 1;; now_ms++) {
    run_board_until(avr, now_ms);
    serve_port();
    serve_button(button, now_ms);
    due += 1e-3;
    double ahead = due - seconds();
    if (ahead > 0) usleep(ahead * 1e6);
    if (ahead < -max_lag) due -= ahead;
  }
}

int main(int argc, char **argv) {
  struct options options = parse_options(argc, argv);

  /* The library prints as it loads, and the port's path must be the first line. */
  FILE *output = fdopen(dup(STDOUT_FILENO), "w");
  if (!output || !freopen("/dev/null", "w", stdout)) fail("standard output");

  avr_t *avr = load_board(options.firmware_path);
  attach_optics(avr, options.scene_path, options.sample_rate, options.faulty_scan_interval);
  attach_memory(avr, options.memory_path);
  signal(SIGUSR1, on_signal);
  fprintf(output, "%s\n", attach_port(avr));
  fflush(output);
  run_in_real_time(avr);
}
