/* Holds the library to its header. The arguments are the parameter files of a charged trumpet
 * (M = 1, Q = 0.6), of a Schwarzschild hole, and of an anti-de Sitter one. */

#include <pthread.h>
#include <stdint.h>

#include "check.h"

enum { FIELDS = ISOBH_EZ + 1, POINTS = 1001, THREADS = 4 };

static double at(const isobh_data *data, int field, const double point[3]) {
  double value, *const values[] = {&value};
  CHECK(isobh_evaluate(data, 1, point, point + 1, point + 2, 1, &field, values) == ISOBH_OK);
  return value;
}

/* Every constant names its component. No two components that are not zero are equal here, but for
 * the metric's diagonal. Given r, all follow from the trumpet's closed forms. */
static void check_components(const isobh_data *data) {
  const double point[3] = {0.4, -0.6, 1.2}, rho = 1.4, charge2 = 0.36, pi = acos(-1.0);
  const double r = at(data, ISOBH_AREAL_RADIUS, point), metric = r * r / (rho * rho);
  const double throat = (3 + sqrt(9 - 8 * charge2)) / 4;
  const double c = throat * sqrt(2 * throat - throat * throat - charge2), rate = c / pow(r, 3);
  const double lapse = sqrt(1 - 2 / r + charge2 / (r * r) + c * c / pow(r, 4));
  const double density = charge2 / (8 * pi * pow(r, 4));

  CHECK(agree(at(data, ISOBH_CONFORMAL_FACTOR, point), sqrt(r / rho)));
  CHECK(agree(at(data, ISOBH_LAPSE, point), lapse));
  CHECK(agree(at(data, ISOBH_ENERGY_DENSITY, point), density));
  CHECK(agree(at(data, ISOBH_TTT, point), density * (lapse * lapse - rate * rate * r * r)));

  const int shift[3] = {ISOBH_SHIFT_X, ISOBH_SHIFT_Y, ISOBH_SHIFT_Z};
  const int flux[3] = {ISOBH_TTX, ISOBH_TTY, ISOBH_TTZ};
  const int g[6] = {ISOBH_GXX, ISOBH_GXY, ISOBH_GXZ, ISOBH_GYY, ISOBH_GYZ, ISOBH_GZZ};
  const int k[6] = {ISOBH_KXX, ISOBH_KXY, ISOBH_KXZ, ISOBH_KYY, ISOBH_KYZ, ISOBH_KZZ};
  const int t[6] = {ISOBH_TXX, ISOBH_TXY, ISOBH_TXZ, ISOBH_TYY, ISOBH_TYZ, ISOBH_TZZ};
  for (int i = 0, n = 0; i < 3; ++i) {
    CHECK(agree(at(data, shift[i], point), rate * point[i]));
    CHECK(agree(at(data, flux[i], point), -density * metric * rate * point[i]));
    for (int j = i; j < 3; ++j, ++n) {
      const double radial = point[i] * point[j] / (rho * rho);
      CHECK(agree(at(data, g[n], point), metric * (i == j)));
      CHECK(agree(at(data, k[n], point), metric * rate * ((i == j) - 3 * radial)));
      CHECK(agree(at(data, t[n], point), metric * density * ((i == j) - 2 * radial)));
    }
  }
}

struct job {
  const isobh_data *data;
  double values[FIELDS][POINTS];
};

/* Evaluates every field on a line through the puncture. */
static void *work(void *argument) {
  struct job *job = (struct job *)argument;
  double x[POINTS], *values[FIELDS];
  int fields[FIELDS];
  for (int i = 0; i < POINTS; ++i) x[i] = 0.01 * (i - POINTS / 2);
  for (int n = 0; n < FIELDS; ++n) {
    fields[n] = n;
    values[n] = job->values[n];
  }
  CHECK(isobh_evaluate(job->data, POINTS, x, x, x, FIELDS, fields, values) == ISOBH_OK);
  for (int n = 0; n < FIELDS; ++n)
    for (int i = 0; i < POINTS; ++i) CHECK(isfinite(values[n][i]));
  return NULL;
}

static void *work_and_fail(void *argument) {
  CHECK(*isobh_last_error() == '\0');
  work(argument);
  CHECK(!isobh_open(NULL) && says("`path`"));
  return NULL;
}

/* Threads get the serial values, and each has its own last error. */
static void check_threads(const isobh_data *data) {
  static struct job serial, jobs[THREADS];
  pthread_t threads[THREADS];
  serial.data = data;
  work(&serial);
  CHECK(!isobh_open("no-such-file.toml"));
  for (int n = 0; n < THREADS; ++n) {
    jobs[n].data = data;
    CHECK(pthread_create(&threads[n], NULL, work_and_fail, &jobs[n]) == 0);
  }
  for (int n = 0; n < THREADS; ++n) {
    CHECK(pthread_join(threads[n], NULL) == 0);
    CHECK(memcmp(jobs[n].values, serial.values, sizeof serial.values) == 0);
  }
  CHECK(says("no-such-file.toml"));
}

static void check_mistakes(const isobh_data *data) {
  double x[2] = {1.0, 2.0}, out[3], *apart[] = {out, out + 1}, *null[] = {NULL}, *onto_x[] = {x};
  const int two[] = {ISOBH_GXX, ISOBH_LAPSE}, unknown[] = {FIELDS}, negative[] = {-1};
  const int bad = ISOBH_BAD_ARGUMENT;
  CHECK(isobh_evaluate(data, 0, NULL, NULL, NULL, 2, two, NULL) == ISOBH_OK);
  CHECK(isobh_evaluate(data, 1, x, x, x, 2, two, apart) == ISOBH_OK);
  CHECK(isobh_evaluate(data, 2, x, x, x, 2, two, apart) == bad && says("overlap"));
  CHECK(isobh_evaluate(NULL, 1, x, x, x, 1, two, apart) == bad && says("`data`"));
  CHECK(isobh_evaluate(data, 1, x, x, x, 1, two, onto_x) == bad && says("overlap"));
  CHECK(isobh_evaluate(data, 1, x, NULL, x, 1, two, apart) == bad && says("`y`"));
  CHECK(isobh_evaluate(data, 1, x, x, x, 1, two, null) == bad && says("`values`"));
  CHECK(isobh_evaluate(data, 1, x, x, x, 1, unknown, apart) == bad && says("32 is not a field"));
  CHECK(isobh_evaluate(data, 1, x, x, x, 1, negative, apart) == bad && says("-1 is not a field"));
  CHECK(isobh_evaluate(data, SIZE_MAX, x, x, x, 1, two, apart) == bad && says("cannot hold"));
  x[1] = NAN;
  CHECK(isobh_evaluate(data, 2, x, x, x, 1, two, apart) == ISOBH_NO_DATA && says("NaN"));
  x[1] = INFINITY;
  CHECK(isobh_evaluate(data, 2, x, x, x, 1, two, apart) == ISOBH_NO_DATA && says("inf"));
}

int main(int argc, char **argv) {
  CHECK(argc == 4);
  isobh_data *trumpet = isobh_open(argv[1]), *vacuum = isobh_open(argv[2]);
  isobh_data *anti_de_sitter = isobh_open(argv[3]);
  CHECK(trumpet && vacuum && anti_de_sitter);
  CHECK(isobh_has_matter(trumpet) && !isobh_has_matter(vacuum) && !isobh_has_matter(NULL));

  check_components(trumpet);
  check_threads(trumpet);
  check_mistakes(trumpet);

  /* The hole is at (1, 2, 3), and points far beyond the tables have data too. */
  const double near[3] = {1.0, 4.0, 3.0}, far[3] = {1.0, 2.0, 3.0 + 1e9};
  CHECK(agree(at(vacuum, ISOBH_CONFORMAL_FACTOR, near), 1.25));
  CHECK(agree(at(vacuum, ISOBH_AREAL_RADIUS, far), 1e9 + 1.0));
  CHECK(at(vacuum, ISOBH_TTT, near) == 0.0 && at(vacuum, ISOBH_KXY, near) == 0.0);

  double beyond = 100.0, value, *values[] = {&value};
  const int field = ISOBH_GXX;
  CHECK(at(anti_de_sitter, field, near) > 1.0);
  CHECK(isobh_evaluate(anti_de_sitter, 1, &beyond, &beyond, &beyond, 1, &field, values) ==
        ISOBH_NO_DATA);

  isobh_close(trumpet);
  isobh_close(vacuum);
  isobh_close(anti_de_sitter);
  isobh_close(NULL);
  puts(isobh_version());
  return 0;
}
