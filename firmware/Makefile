# Builds the sketch against Debian's Arduino core, and the emulator. Our own code may have no warning.
BUILD ?= ../target/firmware
ARDUINO ?= /usr/share/arduino/hardware/arduino/avr
WIRE = $(ARDUINO)/libraries/Wire/src

AVR = -mmcu=atmega328p -Os -ffunction-sections -fdata-sections -DF_CPU=16000000L -DARDUINO=10819 \
      -DARDUINO_AVR_UNO -DARDUINO_ARCH_AVR -DDECIMAL_DIG=__DECIMAL_DIG__ \
      $(addprefix -I,$(ARDUINO)/cores/arduino $(ARDUINO)/variants/standard $(WIRE))
AVRXX = avr-g++ -std=gnu++11 -fno-exceptions -fno-threadsafe-statics $(AVR)
STRICT = -Wall -Wextra -Werror

VPATH = $(ARDUINO)/cores/arduino $(WIRE) $(WIRE)/utility
CORE = $(addprefix $(BUILD)/,$(addsuffix .o,wiring.c wiring_digital.c hooks.c twi.c main.cpp abi.cpp new.cpp \
       HardwareSerial.cpp HardwareSerial0.cpp Print.cpp Stream.cpp Wire.cpp))

all: $(BUILD)/sampler.hex $(BUILD)/emulator

$(BUILD)/sampler.hex: $(BUILD)/sampler.elf
	avr-objcopy -O ihex -R .eeprom $< $@

$(BUILD)/sampler.elf: $(wildcard sampler/*) $(CORE) Makefile
	$(AVRXX) $(STRICT) -Wl,--gc-sections -o $@ -x c++ sampler/*.ino sampler/*.cpp -x none $(CORE)

$(BUILD)/%.c.o: %.c | $(BUILD)
	avr-gcc -std=gnu11 -w $(AVR) -c -o $@ $<

$(BUILD)/%.cpp.o: %.cpp | $(BUILD)
	$(AVRXX) -w -fpermissive -c -o $@ $<

$(BUILD)/emulator: $(wildcard emulator/*) Makefile | $(BUILD)
	$(CC) -std=gnu11 -O2 $(STRICT) -isystem /usr/include/simavr -o $@ emulator/*.c -lsimavr -lelf -lm -lutil

$(BUILD):
	mkdir -p $@
