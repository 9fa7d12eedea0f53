#include "device.h"

#include <stdlib.h>
#include <string.h>

#include "board.h"
#include "capture.h"
#include "config.h"
#include "store.h"
#include "frames.h"

namespace {

const uint32_t WITHOUT_END = 0xffffffff;
// A slow scan's samples wait no longer than this for a full frame.
const uint8_t FLUSH_MS = 100;
const uint8_t BOUNCE_MS = 30;

frames::Stream stream;
// The number of the last scan, and how many more to stream.
uint32_t scan, wanted;
// Whether the button has asked for scans to be stored, and whether the next is the first since then.
bool storing, opens;

void identify() {
  frames::begin_identity();
  frames::number("scanning=", wanted > 0);
  frames::number("stored=", store::count());
  frames::number("full=", store::is_full());
  frames::number("max=", board::CONVERTER_MAX);
  frames::text("min=0\nstep=" SAMPLER_STEP "\nname=" SAMPLER_NAME "\n");
  frames::end_identity();
}

void obey(char *line) {
  char *argument = strchr(line, ' ');
  if (argument) *argument++ = 0;
  uint32_t number = argument ? strtoul(argument, nullptr, 10) : WITHOUT_END;
  if (!strcmp(line, "scan")) {
    wanted = number;
  } else if (!strcmp(line, "stop")) {
    wanted = 0;
    stream.end(STOPPED);
  } else if (!strcmp(line, "list")) {
    store::list();
  } else if (!strcmp(line, "dump") && number <= store::count()) {
    stream.end(STOPPED);
    store::dump(number, stream);
  } else if (!strcmp(line, "erase") && number == store::count() && !storing) {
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
    if (length > 0) obey(line);
    length = 0;
  } else if (byte > 0 && length < sizeof line - 1) {
    line[length++] = byte;
  }
}

void pass_on(const capture::Event &event) {
  uint8_t flags = event.backward ? frames::BACKWARD : 0;
  switch (event.kind) {
    case capture::Event::START:
      scan += event.value;
      if (wanted > 0) stream.begin(scan, flags);
      if (storing) store::start(flags | (opens ? frames::OPENS : 0));
      opens &= !storing;
      break;
    case capture::Event::SAMPLE:
      stream.add(event.value);
      store::add(event.value);
      break;
    case capture::Event::END:
      if (stream.is_open() && wanted > 0 && wanted != WITHOUT_END) wanted--;
      stream.end(Status(event.value));
      store::end(Status(event.value));
      break;
    case capture::Event::NOTHING:
      break;
  }
}

// The light is steady while scans are stored, slow when the memory is full, and fast when it has failed.
void serve_button(uint32_t now) {
  static bool was_down, refused;
  static uint32_t changed;
  if (board::button_is_down() != was_down && now - changed > BOUNCE_MS) {
    changed = now;
    was_down = !was_down;
    if (was_down) opens = storing = !storing;
  }
  if (storing && (store::is_full() || store::has_failed())) {
    storing = false;
    refused = store::has_failed();
    identify();
  }
  board::light(refused ? now & 64 : store::is_full() ? now & 512 : storing);
}

}  // namespace

void device::begin() {
  store::begin();
  identify();
}

void device::poll() {
  static uint32_t flushed;
  for (uint8_t turn = 0; turn < 8; turn++) pass_on(capture::next());
  uint32_t now = board::milliseconds();
  if (now - flushed >= FLUSH_MS) {
    flushed = now;
    stream.flush();
  }
  read_commands();
  serve_button(now);
}
