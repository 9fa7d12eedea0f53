/* The emulated board's clock. */
#pragma once

#define CLOCK_HZ 16000000
