/* The board's UART on a pseudo-terminal. What nobody reads is dropped, as on a real line. */
#include <fcntl.h>
#include <pty.h>
#include <simavr/avr_uart.h>
#include <termios.h>
#include <unistd.h>

#include "emulator.h"

static int master, slave;
static avr_irq_t *input;
static uint8_t sent[256];
static size_t waiting;

static void on_byte(avr_irq_t *irq, uint32_t value, void *unused) {
  (void)irq, (void)unused;
  if (waiting < sizeof sent) sent[waiting++] = value;
}

const char *attach_port(avr_t *avr) {
  struct termios raw = {0};
  cfmakeraw(&raw);
  cfsetspeed(&raw, B115200);
  if (openpty(&master, &slave, NULL, &raw, NULL) != 0 || fcntl(master, F_SETFL, O_NONBLOCK) != 0) fail("a pseudo-terminal");
  uint32_t flags = 0;
  avr_ioctl(avr, AVR_IOCTL_UART_SET_FLAGS('0'), &flags);
  input = avr_io_getirq(avr, AVR_IOCTL_UART_GETIRQ('0'), UART_IRQ_INPUT);
  avr_irq_register_notify(avr_io_getirq(avr, AVR_IOCTL_UART_GETIRQ('0'), UART_IRQ_OUTPUT), on_byte, NULL);
  return ttyname(slave);
}

void serve_port(void) {
  /* Fewer than the line carries in a millisecond. */
  uint8_t heard[4];
  for (ssize_t count = read(master, heard, sizeof heard), i = 0; i < count; i++) avr_raise_irq(input, heard[i]);
  if (waiting > 0 && write(master, sent, waiting) < 0) tcflush(slave, TCIFLUSH);
  waiting = 0;
}
