/* Prints the nanoseconds that the areal source takes for a point, through the C interface: for E, S_i
 * and S_ij, and for T^munu. The argument is a parameter file. The points are those of the benchmark's
 * 257^3 grid that lie in every eighth plane, a row in each call, with a metric that is not diagonal. */

#define _POSIX_C_SOURCE 199309L
#include <math.h>
#include <stdio.h>
#include <time.h>

#include <isobh.h>

enum { POINTS = 257, REPEATS = 5 };

static double seconds(void) {
  struct timespec now;
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
  return now.tv_sec + 1e-9 * now.tv_nsec;
}

int main(int count, char **arguments) {
  isobh_data *data = count == 2 ? isobh_open(arguments[1]) : NULL;
  isobh_matter *matter = isobh_matter_open(data, ISOBH_ALL_MATTER);
  if (!matter)
    return fprintf(stderr, "%s\n", isobh_last_error()), 1;

  /* The offset, the metric, the curvature and the gauge. */
  static double in[19][POINTS], out[10][POINTS];
  const double *inputs[19];
  double *values[10], best[2] = {INFINITY, INFINITY};
  for (int n = 0; n < 19; ++n)
    inputs[n] = in[n], values[n % 10] = out[n % 10];

  for (int repeat = 0; repeat < REPEATS; ++repeat) {
    double spent[2] = {0, 0}, points = 0;
    for (int k = 0; k < POINTS; k += 8)
      for (int j = 0; j < POINTS; ++j, points += POINTS) {
        for (int i = 0; i < POINTS; ++i) {
          const double x = in[0][i] = i / 16.0 - 8.137, y = in[1][i] = j / 16.0 - 7.789;
          const double z = in[2][i] = k / 16.0 - 8.059, phi = 1 + 0.5 / sqrt(x * x + y * y + z * z);
          for (int n = 3; n < 19; ++n)
            in[n][i] = n == 3 || n == 6 || n == 8 ? phi * phi * phi * phi : 0.01 * n * phi;
        }
        const double start = seconds();
        int status = isobh_matter_source(matter, POINTS, inputs, inputs + 3, inputs + 9, values);
        const double middle = seconds();
        status |= isobh_matter_stress_energy(matter, POINTS, inputs, inputs + 3, inputs + 9, inputs + 15, values);
        spent[0] += middle - start, spent[1] += seconds() - middle;
        if (status != ISOBH_OK)
          return fprintf(stderr, "%s\n", isobh_last_error()), 1;
      }
    for (int n = 0; n < 2; ++n)
      best[n] = fmin(best[n], 1e9 * spent[n] / points);
  }
  printf("%.2f %.2f\n", best[0], best[1]);
  isobh_matter_close(matter);
  isobh_close(data);
  return 0;
}
