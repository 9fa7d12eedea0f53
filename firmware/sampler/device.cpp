#include "device.h"

#include <stdlib.h>
#include <string.h>

#include "board.h"
#include "capture.h"
#include "config.h"
#include "frames.h"
#include "store.h"

namespace {

const uint32_t WITHOUT_END = 0xffffffff;
// A slow scan's samples wait no longer than this for a full frame.
const uint8_t FLUSH_MS = 100;
// The button's contacts may chatter for this long.
const uint8_t BOUNCE_MS = 30;
// The light is on and off for this long in turn. Each is a power of two.
const uint16_t FAST_BLINK_MS = 64;
const uint16_t SLOW_BLINK_MS = 512;
// So many events are taken from the queue between two looks at the commands and the button.
const uint8_t EVENTS_PER_POLL = 8;

frames::Stream stream;
uint32_t scan_number;
uint32_t scans_to_stream;
// Whether the button has asked for scans to be stored.
bool is_storing;
// Whether the next scan is the first since then.
bool opens_measurement;

void identify() {
  frames::begin_identity();
  frames::number("scanning=", scans_to_stream > 0);
  frames::number("stored=", store::count());
  frames::number("full=", store::is_full());
  frames::number("max=", board::CONVERTER_MAX);
  frames::text("min=0\nstep=" SAMPLER_STEP "\nname=" SAMPLER_NAME "\n");
  frames::end_identity();
}

bool equal(const char *first, const char *second) { return strcmp(first, second) == 0; }

// A command is a word, and perhaps a space and a number. Every line is answered with the identity.
void run_command(char *command) {
  uint32_t number = WITHOUT_END;
  char *space = strchr(command, ' ');
  if (space) {
    *space = 0;
    number = strtoul(space + 1, nullptr, 10);
  }
  if (equal(command, "scan")) {
    scans_to_stream = number;
  } else if (equal(command, "stop")) {
    scans_to_stream = 0;
    stream.end(STOPPED);
  } else if (equal(command, "list")) {
    store::list();
  } else if (equal(command, "dump") && number <= store::count()) {
    stream.end(STOPPED);
    store::dump(number, stream);
  } else if (equal(command, "erase") && number == store::count() && !is_storing) {
    store::erase();
  }
  identify();
}

void read_commands() {
  static char line[24];
  static uint8_t length;
  int byte = board::receive();
  if (byte == '\n' || byte == '\r') {
    line[length] = 0;
    if (length > 0) run_command(line);
    length = 0;
  } else if (byte > 0 && length < sizeof line - 1) {
    line[length++] = byte;
  }
}

void start_scan(const capture::Event &start) {
  uint8_t flags = start.backward ? frames::BACKWARD : 0;
  scan_number += start.value;
  if (scans_to_stream > 0) stream.begin(scan_number, flags);
  if (is_storing) {
    store::start(opens_measurement ? flags | frames::OPENS_MEASUREMENT : flags);
    opens_measurement = false;
  }
}

void end_scan(Status status) {
  bool is_counting_down = scans_to_stream > 0 && scans_to_stream != WITHOUT_END;
  if (stream.is_open() && is_counting_down) scans_to_stream--;
  stream.end(status);
  store::end(status);
}

void stream_and_store(const capture::Event &event) {
  switch (event.kind) {
    case capture::Event::START:
      start_scan(event);
      break;
    case capture::Event::SAMPLE:
      stream.add(event.value);
      store::add(event.value);
      break;
    case capture::Event::END:
      end_scan(Status(event.value));
      break;
    case capture::Event::QUEUE_EMPTY:
      break;
  }
}

// Each press starts or stops the storing of scans.
void serve_button(uint32_t now) {
  static bool was_down;
  static uint32_t last_change;
  if (board::button_is_down() == was_down || now - last_change <= BOUNCE_MS) return;
  last_change = now;
  was_down = !was_down;
  if (was_down) {
    is_storing = !is_storing;
    opens_measurement = is_storing;
  }
}

// The light is steady while scans are stored, slow when the memory is full, and fast when it has failed.
void show_state_of_memory(uint32_t now) {
  static bool storing_failed;
  if (is_storing && (store::is_full() || store::has_failed())) {
    is_storing = false;
    storing_failed = store::has_failed();
    identify();
  }
  if (storing_failed) {
    board::light(now & FAST_BLINK_MS);
  } else if (store::is_full()) {
    board::light(now & SLOW_BLINK_MS);
  } else {
    board::light(is_storing);
  }
}

}  // namespace

void device::begin() {
  store::begin();
  identify();
}

void device::poll() {
  static uint32_t last_flush;
  for (uint8_t i = 0; i < EVENTS_PER_POLL; i++) stream_and_store(capture::next());
  uint32_t now = board::milliseconds();
  if (now - last_flush >= FLUSH_MS) {
    last_flush = now;
    stream.flush();
  }
  read_commands();
  serve_button(now);
  show_state_of_memory(now);
}
