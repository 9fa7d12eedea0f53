#include "fail.h"

#include <stdio.h>
#include <stdlib.h>

_Noreturn void fail(const char *what) {
  perror(what);
  exit(1);
}
