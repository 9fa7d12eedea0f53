// The Arduino Uno, and other boards with an ATmega328P at 16 MHz.
#if defined(__AVR_ATmega328P__)

#include <Arduino.h>
#include <Wire.h>

#include "board.h"
#include "capture.h"
#include "config.h"

namespace {

// These three are read from port D, where a pin's number is its bit.
const uint8_t FRINGE_PIN = 2;
const uint8_t MARKER_PIN = 3;
const uint8_t DIRECTION_PIN = 4;
const uint8_t BUTTON_PIN = 5;

// A 24LC256 does not answer for up to 5 ms after a write.
const uint8_t WRITE_PATIENCE_MS = 20;

// Sends an address and any bytes to write there, again and again until the memory answers.
bool address_memory(uint16_t address, const void *bytes, uint8_t count) {
  uint32_t start = millis();
  while (millis() - start < WRITE_PATIENCE_MS) {
    Wire.beginTransmission(MEMORY_ADDRESS);
    Wire.write(highByte(address));
    Wire.write(lowByte(address));
    Wire.write(static_cast<const uint8_t *>(bytes), count);
    if (Wire.endTransmission() == 0) return true;
  }
  return false;
}

}  // namespace

ISR(INT0_vect) {
  if (capture::can_convert()) ADCSRA |= bit(ADSC);
  capture::fringe(PIND & bit(FRINGE_PIN), micros());
}

ISR(INT1_vect) {
  bool within_scan = PIND & bit(MARKER_PIN);
  bool backward = !(PIND & bit(DIRECTION_PIN));
  capture::marker(within_scan, backward);
}

ISR(ADC_vect) { capture::converted(ADC); }

void board::begin() {
  pinMode(DIRECTION_PIN, INPUT_PULLUP);
  pinMode(BUTTON_PIN, INPUT_PULLUP);
  pinMode(LED_BUILTIN, OUTPUT);
  Serial.begin(SAMPLER_BAUD);
  Wire.begin();
  Wire.setClock(400000);
  Wire.setWireTimeout(5000, true);
  // A0 against the supply, with a clock of 250 kHz: 52 µs a conversion.
  ADMUX = bit(REFS0);
  DIDR0 = bit(ADC0D);
  // The first conversion is slower, so it is made now; no edge asked for it, and it is ignored.
  ADCSRA = bit(ADEN) | bit(ADIE) | bit(ADSC) | bit(ADPS2) | bit(ADPS1);
  delay(1);
  // Both edges of both inputs.
  EICRA = bit(ISC00) | bit(ISC10);
  EIFR = bit(INTF0) | bit(INTF1);
  EIMSK = bit(INT0) | bit(INT1);
}

uint32_t board::milliseconds() { return millis(); }
bool board::button_is_down() { return digitalRead(BUTTON_PIN) == LOW; }
void board::light(bool on) { digitalWrite(LED_BUILTIN, on); }
int board::receive() { return Serial.read(); }
void board::send(uint8_t byte) { Serial.write(byte); }

bool board::read_memory(uint16_t address, void *bytes, uint8_t count) {
  if (!address_memory(address, nullptr, 0)) return false;
  if (Wire.requestFrom(uint8_t(MEMORY_ADDRESS), count) != count) return false;
  for (uint8_t i = 0; i < count; i++) static_cast<uint8_t *>(bytes)[i] = Wire.read();
  return true;
}

bool board::write_memory(uint16_t address, const void *bytes, uint8_t count) {
  return address_memory(address, bytes, count);
}

#endif
