/* How the emulator gives up. */
#pragma once

/* Prints `what` and the system's last error, and exits. */
_Noreturn void fail(const char *what);
