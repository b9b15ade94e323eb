/* The yardstick of the sampler: Schwarzschild's closed form on the grid of benchmark.toml.
 * It prints the best time for a point, in nanoseconds. */
#include <math.h>
#include <stdio.h>
#include <time.h>

enum { POINTS = 257, REPEATS = 15 };

static double axis[POINTS], metric[POINTS], lapse[POINTS];

static double now(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return 1e9 * time.tv_sec + time.tv_nsec;
}

static void fill_row(double y, double z) {
  for (int i = 0; i < POINTS; ++i) {
    const double x = axis[i] - 0.137;
    const double u = 0.5 / sqrt(x * x + y * y + z * z), phi = 1 + u;
    metric[i] = phi * phi * phi * phi;
    lapse[i] = (1 - u) / phi;
  }
  /* Keeps the compiler from dropping values that nobody reads. */
  __asm__ volatile("" : : "r"(metric), "r"(lapse) : "memory");
}

int main(void) {
  for (int i = 0; i < POINTS; ++i) axis[i] = -8 + 0.0625 * i;
  double best = INFINITY;
  for (int repeat = 0; repeat < REPEATS; ++repeat) {
    const double start = now();
    for (int k = 0; k < POINTS; ++k)
      for (int j = 0; j < POINTS; ++j) fill_row(axis[j] + 0.211, axis[k] - 0.059);
    best = fmin(best, now() - start);
  }
  printf("%.4f\n", best / ((double)POINTS * POINTS * POINTS));
  return 0;
}
