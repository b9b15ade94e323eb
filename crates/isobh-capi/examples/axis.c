/* Prints the metric, the lapse and the energy density of a parameter file along the x axis.
 *
 *     cargo build --release -p isobh-capi
 *     cc crates/isobh-capi/examples/axis.c -I crates/isobh-capi/include \
 *         target/release/libisobh_capi.a -lpthread -ldl -lm -o axis
 *     ./axis parfiles/reissner_nordstrom.toml */

#include <stdio.h>

#include <isobh.h>

enum { POINTS = 5, FIELDS = 3 };

int main(int argc, char **argv) {
  if (argc != 2) {
    fprintf(stderr, "usage: %s PARFILE\n", argv[0]);
    return 2;
  }
  isobh_data *data = isobh_open(argv[1]);
  if (!data) {
    fprintf(stderr, "%s\n", isobh_last_error());
    return 2;
  }

  const double x[POINTS] = {0.25, 0.5, 1.0, 2.0, 4.0}, zero[POINTS] = {0.0};
  double metric[POINTS], lapse[POINTS], density[POINTS];
  const int fields[FIELDS] = {ISOBH_GXX, ISOBH_LAPSE, ISOBH_ENERGY_DENSITY};
  double *const values[FIELDS] = {metric, lapse, density};
  const int status = isobh_evaluate(data, POINTS, x, zero, zero, FIELDS, fields, values);
  isobh_close(data);
  if (status != ISOBH_OK) {
    fprintf(stderr, "%s\n", isobh_last_error());
    return 2;
  }

  printf("x,gxx,lapse,energy_density\n");
  for (int i = 0; i < POINTS; ++i)
    printf("%g,%.17g,%.17g,%.17g\n", x[i], metric[i], lapse[i], density[i]);
  return 0;
}
