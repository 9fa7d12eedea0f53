/* A 24LC256: 32 kB with two address bytes, writes that wrap within a page, and no answer while one is
 * being made. The memory in libsimavrparts is an eighth of that size, and has none of those habits. */
#include <fcntl.h>
#include <simavr/avr_twi.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "emulator.h"

#define ADDRESS 0xa0
#define SIZE 32768
#define PAGE 64
#define WRITE_CYCLES (CLOCK_HZ / 200)

static avr_irq_t *reply;
static uint8_t *cells, selected;
static uint16_t place;
static int received;
static avr_cycle_count_t busy_until;

static void on_message(avr_irq_t *irq, uint32_t value, void *board) {
  (void)irq;
  avr_t *avr = board;
  avr_twi_msg_irq_t message = {.u.v = value};
  uint8_t kind = message.u.twi.msg, data = message.u.twi.data;
  if (kind & TWI_COND_STOP) {
    if (selected && received > 2) busy_until = avr->cycle + WRITE_CYCLES;
    selected = 0;
  }
  if (kind & TWI_COND_START) {
    selected = (message.u.twi.addr & ~1) == ADDRESS && avr->cycle >= busy_until ? message.u.twi.addr : 0;
    received = 0;
    if (selected) avr_raise_irq(reply, avr_twi_irq_msg(TWI_COND_ACK, selected, 1));
  }
  if (selected && kind & TWI_COND_WRITE) {
    if (++received <= 2) {
      place = (place << 8 | data) % SIZE;
    } else {
      cells[place] = data;
      place = place / PAGE * PAGE + (place + 1) % PAGE;
    }
    avr_raise_irq(reply, avr_twi_irq_msg(TWI_COND_ACK, selected, 1));
  }
  if (selected && kind & TWI_COND_READ) {
    avr_raise_irq(reply, avr_twi_irq_msg(TWI_COND_READ, selected, cells[place]));
    place = (place + 1) % SIZE;
  }
}

void attach_memory(avr_t *avr, const char *path) {
  int file = path ? open(path, O_RDWR | O_CREAT, 0666) : -1;
  off_t had = path ? lseek(file, 0, SEEK_END) : 0;
  if (path && (had < 0 || (had < SIZE && ftruncate(file, SIZE) != 0))) fail(path);
  cells = mmap(NULL, SIZE, PROT_READ | PROT_WRITE, MAP_SHARED | (path ? 0 : MAP_ANONYMOUS), file, 0);
  if (cells == MAP_FAILED) fail("the memory");
  if (had < SIZE) memset(cells + had, 0xff, SIZE - had);
  reply = avr_io_getirq(avr, AVR_IOCTL_TWI_GETIRQ(0), TWI_IRQ_INPUT);
  avr_irq_register_notify(avr_io_getirq(avr, AVR_IOCTL_TWI_GETIRQ(0), TWI_IRQ_OUTPUT), on_message, avr);
}
