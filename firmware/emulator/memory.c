/* A 24LC256: 32 kB with two address bytes, writes that wrap within a page, and no answer while one is
 * being made. The memory in libsimavrparts is an eighth of that size, and has none of those habits. */
#include "memory.h"

#include <fcntl.h>
#include <simavr/avr_twi.h>
#include <stdbool.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "clock.h"
#include "fail.h"

/* Its address on the bus. The lowest bit chooses between reading and writing. */
#define BUS_ADDRESS 0xa0
#define READ_BIT 1
#define MEMORY_BYTES 32768
#define PAGE_BYTES 64
#define ADDRESS_BYTES 2
#define ERASED 0xff
/* A write takes 5 ms. */
#define WRITE_CYCLES (CLOCK_HZ / 200)

static avr_irq_t *reply;
static uint8_t *cells;
/* The bus address by which the memory has been selected, or 0. */
static uint8_t selected_as;
/* The cell that is read or written next. */
static uint16_t address;
/* Bytes written to the memory since it was selected. */
static int bytes_received;
static avr_cycle_count_t busy_until;

static void acknowledge(void) { avr_raise_irq(reply, avr_twi_irq_msg(TWI_COND_ACK, selected_as, 1)); }

static void on_stop(avr_t *avr) {
  if (selected_as && bytes_received > ADDRESS_BYTES) busy_until = avr->cycle + WRITE_CYCLES;
  selected_as = 0;
}

static void on_start(avr_t *avr, uint8_t bus_address) {
  bool is_meant = (bus_address & ~READ_BIT) == BUS_ADDRESS;
  bool is_ready = avr->cycle >= busy_until;
  selected_as = is_meant && is_ready ? bus_address : 0;
  bytes_received = 0;
  if (selected_as) acknowledge();
}

static void on_write(uint8_t byte) {
  bytes_received++;
  if (bytes_received <= ADDRESS_BYTES) {
    address = (address << 8 | byte) % MEMORY_BYTES;
  } else {
    cells[address] = byte;
    uint16_t page_start = address / PAGE_BYTES * PAGE_BYTES;
    address = page_start + (address + 1) % PAGE_BYTES;
  }
  acknowledge();
}

static void on_read(void) {
  avr_raise_irq(reply, avr_twi_irq_msg(TWI_COND_READ, selected_as, cells[address]));
  address = (address + 1) % MEMORY_BYTES;
}

static void on_message(avr_irq_t *irq, uint32_t value, void *avr) {
  (void)irq;
  avr_twi_msg_irq_t message = {.u.v = value};
  uint8_t conditions = message.u.twi.msg;
  if (conditions & TWI_COND_STOP) on_stop(avr);
  if (conditions & TWI_COND_START) on_start(avr, message.u.twi.addr);
  if (selected_as && conditions & TWI_COND_WRITE) on_write(message.u.twi.data);
  if (selected_as && conditions & TWI_COND_READ) on_read();
}

/* Maps the cells to the file at `path`, or to no file. Cells that the file does not hold yet are erased. */
static void map_cells(const char *path) {
  int file = -1;
  off_t bytes_stored = 0;
  if (path) {
    file = open(path, O_RDWR | O_CREAT, 0666);
    bytes_stored = lseek(file, 0, SEEK_END);
    if (bytes_stored < 0) fail(path);
    if (bytes_stored < MEMORY_BYTES && ftruncate(file, MEMORY_BYTES) != 0) fail(path);
  }
  int flags = path ? MAP_SHARED : MAP_SHARED | MAP_ANONYMOUS;
  cells = mmap(NULL, MEMORY_BYTES, PROT_READ | PROT_WRITE, flags, file, 0);
  if (cells == MAP_FAILED) fail("the memory");
  if (bytes_stored < MEMORY_BYTES) memset(cells + bytes_stored, ERASED, MEMORY_BYTES - bytes_stored);
}

void attach_memory(avr_t *avr, const char *path) {
  map_cells(path);
  reply = avr_io_getirq(avr, AVR_IOCTL_TWI_GETIRQ(0), TWI_IRQ_INPUT);
  avr_irq_t *from_board = avr_io_getirq(avr, AVR_IOCTL_TWI_GETIRQ(0), TWI_IRQ_OUTPUT);
  avr_irq_register_notify(from_board, on_message, avr);
}
