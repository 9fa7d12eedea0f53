/* The board's UART on a pseudo-terminal. What nobody reads is dropped, as on a real line. */
#include "port.h"

#include <fcntl.h>
#include <pty.h>
#include <simavr/avr_uart.h>
#include <termios.h>
#include <unistd.h>

#include "fail.h"

/* The two ends of the pseudo-terminal. */
static int board_end, computer_end;
static avr_irq_t *to_board;
/* What the board has sent since the port was last served. */
static uint8_t outgoing[256];
static size_t outgoing_count;

static void on_byte_from_board(avr_irq_t *irq, uint32_t byte, void *unused) {
  (void)irq;
  (void)unused;
  if (outgoing_count < sizeof outgoing) outgoing[outgoing_count++] = byte;
}

const char *attach_port(avr_t *avr) {
  struct termios raw = {0};
  cfmakeraw(&raw);
  cfsetspeed(&raw, B115200);
  if (openpty(&board_end, &computer_end, NULL, &raw, NULL) != 0) fail("a pseudo-terminal");
  if (fcntl(board_end, F_SETFL, O_NONBLOCK) != 0) fail("a pseudo-terminal");

  /* Without flags, simavr neither prints the bytes nor sleeps while the firmware polls for one. */
  uint32_t no_flags = 0;
  avr_ioctl(avr, AVR_IOCTL_UART_SET_FLAGS('0'), &no_flags);
  to_board = avr_io_getirq(avr, AVR_IOCTL_UART_GETIRQ('0'), UART_IRQ_INPUT);
  avr_irq_t *from_board = avr_io_getirq(avr, AVR_IOCTL_UART_GETIRQ('0'), UART_IRQ_OUTPUT);
  avr_irq_register_notify(from_board, on_byte_from_board, NULL);
  return ttyname(computer_end);
}

void serve_port(void) {
  /* Fewer than the line carries in a millisecond. */
  uint8_t incoming[4];
  ssize_t incoming_count = read(board_end, incoming, sizeof incoming);
  for (ssize_t i = 0; i < incoming_count; i++) avr_raise_irq(to_board, incoming[i]);

  if (outgoing_count > 0 && write(board_end, outgoing, outgoing_count) < 0) tcflush(computer_end, TCIFLUSH);
  outgoing_count = 0;
}
