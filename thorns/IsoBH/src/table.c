/* The areal source of a run from files, which has no library. crates/isobh-grid/src/areal.rs derives
 * the formulas and writes the table, and the tests hold this file to it. */

#include <errno.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <cctk.h>

#include "thorn.h"

enum { DENSITY, PRESSURE, WEIGHT, H, FUNCTIONS };
enum { TERMS = 10, MOST_CELLS = 1 << 20 };

/* Polynomials in a variable that runs from -1 at the areal radius `lower` to 1 at `upper`. */
struct cell {
  double lower, upper, terms[TERMS][FUNCTIONS];
};

static struct cell *cells;
static int count;
static double center[3], puncture_floor;
/* Q^2/8 pi, if the electric field is left out. */
static double left_out;

static int read_number(FILE *file, double *number) {
  return fscanf(file, "%lf", number) == 1 && isfinite(*number);
}

static int read_table(FILE *file, double *charge) {
  int terms;
  if (fscanf(file, "isobh-matter 1 center %lf %lf %lf floor %lf charge %lf cells %d terms %d", center,
             center + 1, center + 2, &puncture_floor, charge, &count, &terms) != 7 ||
      terms != TERMS || count < 1 || count > MOST_CELLS || !(cells = malloc(count * sizeof *cells)))
    return 0;
  for (struct cell *cell = cells; cell < cells + count; ++cell) {
    if (!read_number(file, &cell->lower) || !read_number(file, &cell->upper) ||
        cell->upper <= cell->lower || (cell > cells && cell->lower != cell[-1].upper))
      return 0;
    for (int n = 0; n < FUNCTIONS * TERMS; ++n)
      if (!read_number(file, &cell->terms[n % TERMS][n / TERMS]))
        return 0;
  }
  char last[4];
  return fscanf(file, "%3s", last) == 1 && strcmp(last, "end") == 0;
}

int IsoBH_OpenTable(const char *folder, int without_charge) {
  char path[strlen(folder) + sizeof "./isobh.matter"];
  sprintf(path, "%s/isobh.matter", *folder ? folder : ".");
  FILE *file = fopen(path, "r");
  if (!file && errno == ENOENT)
    return 0;
  if (!file)
    CCTK_VERROR("Cannot open %s: %s", path, strerror(errno));
  double charge;
  if (!read_table(file, &charge))
    CCTK_VERROR("%s is damaged, or comes from another version of isobh than this "
                "thorn. Run isobh generate again", path);
  fclose(file);
  left_out = without_charge ? charge * charge / (8 * acos(-1.0)) : 0.0;
  return 1;
}

/* The four functions at the areal radius r, or at the nearest one that the table has. */
static void look_up(double r, double values[FUNCTIONS]) {
  r = fmin(fmax(r, cells[0].lower), cells[count - 1].upper);
  const struct cell *cell = cells;
  for (int left = count; left > 1; left -= left / 2)
    cell += cell[left / 2].lower < r ? left / 2 : 0;
  const double t = 2 * (r - cell->lower) / (cell->upper - cell->lower) - 1;
  for (int n = 0; n < FUNCTIONS; ++n)
    values[n] = 0.0;
  for (int k = TERMS - 1; k >= 0; --k)
    for (int n = 0; n < FUNCTIONS; ++n)
      values[n] = values[n] * t + cell->terms[k][n];
  values[DENSITY] -= left_out / (r * r * r * r);
  values[PRESSURE] -= left_out / (r * r * r * r);
}

/* Sets E, S_i and S_ij, and leaves them alone on the puncture and where the metric is none. */
static void at_point(const double x[3], const double g[6], const double k[6], double matter[10]) {
  const double cofactors[6] = {g[3] * g[5] - g[4] * g[4], g[2] * g[4] - g[1] * g[5],
                               g[1] * g[4] - g[2] * g[3], g[0] * g[5] - g[2] * g[2],
                               g[1] * g[2] - g[0] * g[4], g[0] * g[3] - g[1] * g[1]};
  const double determinant = g[0] * cofactors[0] + g[1] * cofactors[1] + g[2] * cofactors[2];
  const double distance_squared = x[0] * x[0] + x[1] * x[1] + x[2] * x[2];
  if (distance_squared <= puncture_floor * puncture_floor ||
      !(g[0] > 0 && cofactors[5] > 0 && determinant > 0))
    return;

  double raised[3] = {0, 0, 0}, square = 0, trace = 0, along = 0;
  for (int i = 0; i < 3; ++i)
    for (int j = 0; j < 3; ++j)
      raised[i] += cofactors[ISOBH_COMPONENT[i][j]] * x[j];
  for (int i = 0; i < 3; ++i) {
    square += raised[i] * x[i];
    for (int j = 0; j < 3; ++j) {
      trace += cofactors[ISOBH_COMPONENT[i][j]] * k[ISOBH_COMPONENT[i][j]];
      along += raised[i] * raised[j] * k[ISOBH_COMPONENT[i][j]];
    }
  }
  const double r = sqrt(sqrt(distance_squared * square)), unit = sqrt(determinant / square);
  double f[FUNCTIONS];
  look_up(r, f);

  /* How fast r changes along the normal, and the square of that along the radius. */
  const double rate = f[WEIGHT] == 0 ? 0 : -r * (trace - along / square) / (2 * determinant);
  const double slope_squared = fmax(f[H] + rate * rate, 0);
  const double anisotropy = f[WEIGHT] * slope_squared - f[DENSITY] - f[PRESSURE];
  const double flux = -f[WEIGHT] * rate * sqrt(slope_squared);
  matter[0] = f[DENSITY] + f[WEIGHT] * rate * rate;
  for (int i = 0; i < 3; ++i) {
    matter[1 + i] = flux * unit * x[i];
    for (int j = i; j < 3; ++j)
      matter[4 + ISOBH_COMPONENT[i][j]] =
          f[PRESSURE] * g[ISOBH_COMPONENT[i][j]] + anisotropy * unit * x[i] * unit * x[j];
  }
}

void IsoBH_FromTable(const struct IsoBH_Row *row) {
  for (int point = 0; point < row->length; ++point) {
    double offset[3], metric[6], curvature[6], matter[10] = {0};
    for (int i = 0; i < 3; ++i)
      offset[i] = row->position[i][point] - center[i];
    for (int n = 0; n < 6; ++n) {
      metric[n] = row->metric[n][point];
      curvature[n] = row->curvature[n][point];
    }
    at_point(offset, metric, curvature, matter);
    for (int n = 0; n < 10; ++n)
      row->matter[n][point] = matter[n];
  }
}
