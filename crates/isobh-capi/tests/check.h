/* What the test programs share. */

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <isobh.h>

#define CHECK(condition)                                                                   \
  do {                                                                                     \
    if (!(condition)) {                                                                    \
      fprintf(stderr, "line %d: %s (%s)\n", __LINE__, #condition, isobh_last_error());     \
      exit(1);                                                                             \
    }                                                                                      \
  } while (0)

static int says(const char *phrase) { return strstr(isobh_last_error(), phrase) != NULL; }

static int agree(double value, double exact) { return fabs(value - exact) <= 1e-12 * fabs(exact); }
