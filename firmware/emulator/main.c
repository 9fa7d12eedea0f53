/* Runs the compiled firmware in simavr, in real time. `firmware/emulate --help` lists the options. */
#include <getopt.h>
#include <signal.h>
#include <simavr/avr_ioport.h>
#include <simavr/sim_elf.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>
#include <unistd.h>

#include "emulator.h"

#define BUTTON_PIN 5
#define PRESS_MS 100

static volatile sig_atomic_t presses;

static void on_signal(int number) { presses += number == SIGUSR1; }

_Noreturn void fail(const char *what) {
  perror(what);
  exit(1);
}

static void log_errors(avr_t *avr, const int level, const char *format, va_list values) {
  (void)avr;
  if (level <= LOG_ERROR) vfprintf(stderr, format, values);
}

static double seconds(void) {
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  return now.tv_sec + now.tv_nsec * 1e-9;
}

int main(int argc, char **argv) {
  const struct option options[] = {{"rate", 1, 0, 'r'}, {"memory", 1, 0, 'm'}, {"gap", 1, 0, 'g'}, {"press", 0, 0, 'p'}, {0}};
  const char *memory = NULL;
  double rate = 0;
  int gap = 0;
  for (int option; (option = getopt_long(argc, argv, "", options, NULL)) != -1;) {
    if (option == 'r') rate = atof(optarg);
    if (option == 'm') memory = optarg;
    if (option == 'g') gap = atoi(optarg);
    if (option == 'p') presses++;
    if (option == '?') return 2;
  }
  if (argc - optind != 2 || !(rate >= 0 && rate <= 1e5)) return fputs("see `firmware/emulate --help`\n", stderr), 2;

  /* The library prints as it loads, and the port's path must be the first line. */
  FILE *output = fdopen(dup(STDOUT_FILENO), "w");
  if (!output || !freopen("/dev/null", "w", stdout)) fail("standard output");
  avr_global_logger_set(log_errors);
  elf_firmware_t firmware = {0};
  avr_t *avr = avr_make_mcu_by_name("atmega328p");
  if (!avr || elf_read_firmware(argv[optind], &firmware) != 0) fail(argv[optind]);
  firmware.frequency = CLOCK_HZ;
  firmware.vcc = firmware.avcc = firmware.aref = 5000;
  avr_init(avr);
  avr_load_firmware(avr, &firmware);
  attach_optics(avr, argv[optind + 1], rate, gap);
  attach_memory(avr, memory);
  avr_irq_t *button = avr_io_getirq(avr, AVR_IOCTL_IOPORT_GETIRQ('D'), BUTTON_PIN);
  signal(SIGUSR1, on_signal);
  fprintf(output, "%s\n", attach_port(avr));
  fflush(output);

  double due = seconds();
  /* No press comes in the first half second, in which the firmware reads its memory. */
  for (long ms = 1, pressed = 500 - 2 * PRESS_MS;; ms++) {
    while (avr->cycle < (avr_cycle_count_t)ms * (CLOCK_HZ / 1000)) {
      if (avr_run(avr) >= cpu_Done) return fputs("the firmware crashed\n", stderr), 1;
    }
    serve_port();
    if (presses > 0 && ms >= pressed + 2 * PRESS_MS) presses--, pressed = ms;
    avr_raise_irq(button, ms < 500 || ms >= pressed + PRESS_MS);
    /* A busy computer slows the board's whole world alike, so no sample is lost by that. */
    double ahead = (due += 1e-3) - seconds();
    if (ahead > 0) usleep(ahead * 1e6);
    if (ahead < -0.1) due -= ahead;
  }
}
