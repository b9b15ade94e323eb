/* Holds the areal source to its header. The arguments are the parameter files of a charged hole
 * (M = 1, Q = 0.6) at (1, 2, 3), of a hole with h != f, and of a spinning one. */

#include "check.h"

int main(int count, char **paths) {
  CHECK(count == 4);
  isobh_data *data = isobh_open(paths[1]);
  isobh_matter *matter = isobh_matter_open(data, ISOBH_ALL_MATTER);
  isobh_matter *neutral = isobh_matter_open(data, ISOBH_WITHOUT_CHARGE);
  CHECK(!isobh_matter_open(data, 7) && says("ISOBH_ALL_MATTER"));
  CHECK(!isobh_matter_open(NULL, 0) && !isobh_matter_hole(NULL));
  isobh_close(data);
  const struct isobh_hole *hole = isobh_matter_hole(matter);
  CHECK(hole && hole->center[1] == 2.0 && !hole->needs_curvature);
  CHECK(agree(hole->horizon_radius, 1.8) && agree(hole->horizon_rho, 0.4));

  /* On the y axis: the puncture, a point without a metric, and r = 1.5, inside the horizon. */
  const double zero[3] = {0, 0, 0}, y[3] = {0, 1, 0.5}, along[3] = {1e24, NAN, 4}, across[3] = {1e24, 1, 9};
  const double lapse[3] = {0, 1, 0.5}, shift[3] = {0, 0, 0.25}, density = 0.36 / (8 * acos(-1.0) * pow(1.5, 4));
  const double *const offset[] = {zero, y, zero}, *const gauge[] = {lapse, zero, shift, zero};
  const double *const metric[] = {across, zero, zero, along, zero, across};
  double out[10][3], *values[10];
  for (int n = 0; n < 10; ++n)
    values[n] = out[n];

  CHECK(isobh_matter_source(matter, 3, offset, metric, NULL, values) == ISOBH_NO_DATA && says("[0.0, 1.0, 0.0]"));
  const double source[10] = {1, 0, 0, 0, 9, 0, 0, -4, 0, 9};
  for (int n = 0; n < 10; ++n)
    CHECK(out[n][0] == 0 && out[n][1] == 0 && agree(out[n][2], source[n] * density));
  CHECK(isobh_matter_stress_energy(matter, 3, offset, metric, NULL, gauge, values) == ISOBH_NO_DATA);
  CHECK(agree(out[0][2], 4 * density) && agree(out[2][2], -density) && agree(out[4][2], density / 9));
  CHECK(isobh_matter_stress_energy(matter, 1, offset, metric, NULL, gauge, values) == ISOBH_OK);
  isobh_matter_source(neutral, 3, offset, metric, NULL, values);
  CHECK(fabs(out[0][2]) < 1e-12 * density);

  CHECK(isobh_matter_source(matter, 0, NULL, NULL, NULL, NULL) == ISOBH_OK);
  CHECK(isobh_matter_source(NULL, 1, offset, metric, NULL, values) == ISOBH_BAD_ARGUMENT);
  CHECK(isobh_matter_stress_energy(matter, 1, offset, metric, NULL, NULL, values) == ISOBH_BAD_ARGUMENT && says("gauge"));
  const double *const written[] = {zero, out[3] + 1, zero};
  CHECK(isobh_matter_source(matter, 2, written, metric, NULL, values) == ISOBH_BAD_ARGUMENT && says("overlaps"));
  isobh_matter_close(matter);
  isobh_matter_close(neutral);
  isobh_matter_close(NULL);

  matter = isobh_matter_open(data = isobh_open(paths[2]), ISOBH_ALL_MATTER);
  CHECK(matter && isobh_matter_hole(matter)->needs_curvature);
  CHECK(isobh_matter_source(matter, 1, offset, metric, NULL, values) == ISOBH_BAD_ARGUMENT && says("curvature"));
  isobh_matter_close(matter);
  isobh_close(data);

  CHECK((data = isobh_open(paths[3])) != NULL);
  CHECK(!isobh_matter_open(data, ISOBH_ALL_MATTER) && says("first slice only"));
  isobh_close(data);
  return 0;
}
