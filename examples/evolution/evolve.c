/* Evolves one spherical hole of isobh with NRPy's BSSN equations, on a radial row of points.
 *
 *     evolve PARFILE POINTS TIME SOURCE
 *
 * TIME 0 stands for 50 horizon radii, and SOURCE is "areal" or "fixed". It prints CSV: the time, the
 * horizon's area over the exact one less 1, and the largest Hamiltonian constraint near the hole.
 * equations.py writes the two headers that it includes, and evolve.py runs both. */

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <isobh.h>

/* What NRPy's code expects. The fields are its rescaled ones, and cf is Phi^-2. */
typedef double REAL;
enum { ADD00GF, ADD11GF, HDD00GF, HDD11GF, CFGF, TRKGF, ALPHAGF, LAMBDAU0GF, VETU0GF, BETU0GF, FIELDS };
enum { GHOSTS = 3, MOST_POINTS = 3200, ROW = GHOSTS + MOST_POINTS, OUTPUTS = 200 };
#define PI 3.14159265358979323846
#define IDX4(field, i0, i1, i2) ((field) * ROW + (i0))
#define UPWIND_ALG(speed) ((speed) > 0.0 ? 1.0 : 0.0)
#define NRPY_VARIABLES                                                                     \
  const REAL *in_gfs = (const REAL *)state, invdxx0 = points;                              \
  const REAL f0_of_xx0 = rho[i0], f0_of_xx0__DD00 = stretch * stretch * rho[i0];           \
  const REAL f0_of_xx0__D0 = slope[i0], f0_of_xx0__DDD000 = stretch * stretch * slope[i0]; \
  const REAL T_tt = upper[0][i0]

#define COURANT 0.4
#define DISSIPATION 0.2
/* In horizon radii: the outer boundary, which a run of 50 cannot feel, and the constraint's range. */
#define BOUNDARY 150.0
#define NEAR 5.0
/* The outer part of the row in which the gauge is held, and the greatest rate, per horizon radius. */
#define HELD 0.3
#define HOLDING 15.0

typedef double State[FIELDS][ROW];

static isobh_data *data;
static isobh_matter *matter;
static const struct isobh_hole *hole;
/* The row lies on the x axis. rho grows as sinh(stretch * u), with u uniform from 0 to 1. The
 * equations hold from the index GHOSTS up to `end`, and the last GHOSTS points are the boundary. */
static int points, end, is_fixed;
static double stretch, rho[ROW], slope[ROW], held[ROW], zero[ROW];
/* The ADM variables along the row and across it, and the matter. */
static double gxx[ROW], gyy[ROW], kxx[ROW], kyy[ROW], upper[10][ROW], first[10][ROW];
static State initial, initial_rates;

static void require(int succeeded) {
  if (!succeeded) {
    fprintf(stderr, "%s\n", isobh_last_error());
    exit(2);
  }
}

/* One field of the initial data, or NaN beyond the end of the slice. */
static double sample(int field, double distance) {
  const double *center = hole->center, x = center[0] + distance;
  double value, *const values[] = {&value};
  return isobh_evaluate(data, 1, &x, center + 1, center + 2, 1, &field, values) ? NAN : value;
}

/* Lays the row out to the boundary, or as far as the slice goes outwards. */
static void lay_out(void) {
  const double core = hole->horizon_rho > 0 ? hole->horizon_rho : hole->horizon_radius / 4;
  double edge = core;
  for (double r = 0, next; r < BOUNDARY * hole->horizon_radius; r = next, edge *= 1.001)
    if (!((next = sample(ISOBH_AREAL_RADIUS, 1.001 * edge)) > r))
      break;
  stretch = asinh(edge / core);
  for (int i = 0; i < end + GHOSTS; ++i) {
    const double u = (i - GHOSTS + 0.5) / points;
    rho[i] = core * sinh(stretch * u);
    slope[i] = core * stretch * cosh(stretch * u);
    const double depth = fmax(1 - (1 - u) / HELD, 0);
    held[i] = depth * depth * depth * (10 - 15 * depth + 6 * depth * depth);
  }
}

/* The data are conformally flat and maximal, so h, trK and lambda start from zero. */
static void load(void) {
  const int has_lapse = sample(ISOBH_LAPSE, rho[GHOSTS]) > 0 && sample(ISOBH_LAPSE, hole->horizon_rho) > 1e-6;
  if (!has_lapse)
    fprintf(stderr, "This lapse is not positive, so the precollapsed one takes its place.\n");
  for (int i = GHOSTS; i < end + GHOSTS; ++i) {
    const double metric = sample(ISOBH_GXX, rho[i]);
    require(metric > 0);
    initial[CFGF][i] = 1 / sqrt(metric);
    initial[ADD00GF][i] = sample(ISOBH_KXX, rho[i]) / metric;
    initial[ADD11GF][i] = sample(ISOBH_KYY, rho[i]) / metric;
    initial[ALPHAGF][i] = has_lapse ? sample(ISOBH_LAPSE, rho[i]) : initial[CFGF][i];
    initial[VETU0GF][i] = sample(ISOBH_SHIFT_X, rho[i]);
    first[0][i] = sample(ISOBH_ENERGY_DENSITY, rho[i]);
    first[4][i] = sample(ISOBH_TXX, rho[i]);
    first[7][i] = sample(ISOBH_TYY, rho[i]);
  }
}

/* Enforces the unit determinant, the zero trace and the parities, and sets the ADM variables. */
static void complete(State state) {
  for (int i = GHOSTS; i < end + GHOSTS; ++i) {
    double along = 1 + state[HDD00GF][i], across = 1 + state[HDD11GF][i];
    const double scale = 1 / cbrt(along * across * across);
    along *= scale, across *= scale;
    const double trace = state[ADD00GF][i] / along + 2 * state[ADD11GF][i] / across;
    const double metric = 1 / (state[CFGF][i] * state[CFGF][i]);
    state[HDD00GF][i] = along - 1, state[ADD00GF][i] -= along * trace / 3;
    state[HDD11GF][i] = across - 1, state[ADD11GF][i] -= across * trace / 3;
    gxx[i] = metric * along, kxx[i] = metric * state[ADD00GF][i] + gxx[i] * state[TRKGF][i] / 3;
    gyy[i] = metric * across, kyy[i] = metric * state[ADD11GF][i] + gyy[i] * state[TRKGF][i] / 3;
  }
  for (int field = 0; field < FIELDS; ++field)
    for (int i = 0; i < GHOSTS; ++i)
      state[field][i] = (field >= LAMBDAU0GF ? -1 : 1) * state[field][2 * GHOSTS - 1 - i];
}

/* Sets T^{mu nu} for the current metric and gauge. */
static void set_matter(State state) {
  const int i = GHOSTS;
  const double *const offset[] = {rho + i, zero, zero};
  const double *const metric[] = {gxx + i, zero, zero, gyy + i, zero, gyy + i};
  const double *const curvature[] = {kxx + i, zero, zero, kyy + i, zero, kyy + i};
  const double *const gauge[] = {state[ALPHAGF] + i, state[VETU0GF] + i, zero, zero};
  double *values[10];
  for (int n = 0; n < 10; ++n)
    values[n] = upper[n] + i;
  if (isobh_matter_stress_energy(matter, end - i, offset, metric, curvature, gauge, values)) {
    fprintf(stderr, "The evolution has broken down: %s\n", isobh_last_error());
    exit(1);
  }
}

/* The same with E and S_ij held at each point as they started, which is wrong. */
static void set_fixed_matter(State state) {
  for (int i = GHOSTS; i < end; ++i) {
    upper[0][i] = first[0][i] / (state[ALPHAGF][i] * state[ALPHAGF][i]);
    upper[1][i] = -upper[0][i] * state[VETU0GF][i];
    upper[4][i] = first[4][i] / (gxx[i] * gxx[i]) - upper[1][i] * state[VETU0GF][i];
    upper[7][i] = first[7][i] / (gyy[i] * gyy[i]);
  }
}

static void prepare(State state) {
  complete(state);
  (is_fixed ? set_fixed_matter : set_matter)(state);
}

static void set_rates(State state, State rates) {
  const REAL eta = 2 / hole->horizon_radius;
  prepare(state);
  for (int i0 = GHOSTS; i0 < end; ++i0) {
    NRPY_VARIABLES, T_tx = upper[1][i0], T_xx = upper[4][i0], T_yy = upper[7][i0];
#include "rates.h"
  }
  for (int field = 0; field < FIELDS; ++field) {
    const double *u = state[field], *u0 = initial[field];
    for (int i = GHOSTS; i < end; ++i)
      rates[field][i] += DISSIPATION / 64 * points / slope[i] *
          (u[i - 3] + u[i + 3] - 6 * (u[i - 2] + u[i + 2]) + 15 * (u[i - 1] + u[i + 1]) - 20 * u[i]);
    /* What differs from the initial data leaves as a spherical wave. */
    for (int i = end; i < end + GHOSTS; ++i) {
      const double change = u[i] - u0[i], inner = u[i - 1] - u0[i - 1];
      rates[field][i] = -(change - inner) * points / slope[i] - change / rho[i];
    }
  }
}

/* Pulls the lapse and the shift back to their first values in the outer part. That is only a choice
 * of gauge, but it keeps the first values right at the boundary. Without it, the boundary of a slice
 * that ends at a cosmological horizon would break the constraints at any resolution. */
static void hold_gauge(State state, State rates) {
  const int gauge[] = {ALPHAGF, VETU0GF};
  const double rate = HOLDING / hole->horizon_radius;
  for (int i = GHOSTS; i < end; ++i)
    for (int n = 0; n < 2; ++n) {
      const double change = state[gauge[n]][i] - initial[gauge[n]][i];
      rates[gauge[n]][i] -= held[i] * (initial_rates[gauge[n]][i] + held[i] * rate * change);
    }
}

/* One step of the classical Runge-Kutta method. */
static void step(State state, double dt) {
  static const double REACH[] = {0.5, 0.5, 1, 0}, WEIGHT[] = {1 / 6., 1 / 3., 1 / 3., 1 / 6.};
  static State start, stage, rates;
  for (int field = 0; field < FIELDS; ++field)
    for (int i = GHOSTS; i < end + GHOSTS; ++i)
      start[field][i] = stage[field][i] = state[field][i];
  for (int k = 0; k < 4; ++k) {
    set_rates(stage, rates);
    hold_gauge(stage, rates);
    for (int field = 0; field < FIELDS; ++field)
      for (int i = GHOSTS; i < end + GHOSTS; ++i) {
        stage[field][i] = start[field][i] + REACH[k] * dt * rates[field][i];
        state[field][i] += WEIGHT[k] * dt * rates[field][i];
      }
  }
}

/* The polynomial through the six values around `values`, at `place` points past it. */
static double interpolate(const double *values, double place) {
  double sum = 0;
  for (int j = -2; j <= 3; ++j) {
    double term = values[j];
    for (int k = -2; k <= 3; ++k)
      term *= k == j ? 1 : (place - k) / (j - k);
    sum += term;
  }
  return sum;
}

/* The areal radius of the outermost sphere whose outgoing light stands still, and its index. */
static double find_horizon(int *index) {
  static double r[ROW], expansion[ROW];
  for (int i = GHOSTS; i < end + GHOSTS; ++i)
    r[i] = rho[i] * sqrt(gyy[i]);
  for (int i = GHOSTS + 3; i < end; ++i) {
    const double change = (45 * (r[i + 1] - r[i - 1]) - 9 * (r[i + 2] - r[i - 2]) + r[i + 3] - r[i - 3]) / 60;
    expansion[i] = change * points / (slope[i] * sqrt(gxx[i])) - r[i] * kyy[i] / gyy[i];
  }
  for (*index = end - 4; *index >= GHOSTS + 5; --*index) {
    const double *here = expansion + *index;
    if (here[0] <= 0 && here[1] > 0 && r[*index] < NEAR * hole->horizon_radius) {
      double place = 0;
      for (double width = 0.5; width > 1e-12; width /= 2)
        place += interpolate(here, place + width) <= 0 ? width : 0;
      return interpolate(r + *index, place);
    }
  }
  return NAN;
}

static void report(State state, double time) {
  int i0;
  prepare(state);
  const double ratio = find_horizon(&i0) / hole->horizon_radius;
  double largest = 0, hamiltonian;
  for (++i0; i0 < end && rho[i0] * sqrt(gyy[i0]) < NEAR * hole->horizon_radius; ++i0) {
    NRPY_VARIABLES;
#include "constraint.h"
    largest = fmax(largest, fabs(hamiltonian));
  }
  printf("%.10g,%.10e,%.10e\n", time, ratio * ratio - 1, largest);
}

/* The time in which the fastest of light, the lapse's waves and the shift's crosses a cell. */
static double crossing_time(void) {
  double least = INFINITY;
  for (int i = GHOSTS; i < end; ++i) {
    const double lapse = initial[ALPHAGF][i], waves = fmax(lapse, sqrt(2 * lapse)) * initial[CFGF][i];
    least = fmin(least, slope[i] / points / (fmax(1, waves) + fabs(initial[VETU0GF][i])));
  }
  return least;
}

int main(int count, char **arguments) {
  if (count != 5 || (points = atoi(arguments[2])) < 32 || points > MOST_POINTS) {
    fprintf(stderr, "Give a parameter file, 32 to %d points, a time and a source.\n", MOST_POINTS);
    return 2;
  }
  require((data = isobh_open(arguments[1])) != NULL);
  require((matter = isobh_matter_open(data, ISOBH_ALL_MATTER)) != NULL);
  hole = isobh_matter_hole(matter);
  end = points;
  is_fixed = strcmp(arguments[4], "fixed") == 0;
  lay_out();
  load();

  static State state;
  set_rates(initial, initial_rates);
  memcpy(state, initial, sizeof state);
  const double time = atof(arguments[3]) > 0 ? atof(arguments[3]) : 50 * hole->horizon_radius;
  const double interval = time / OUTPUTS, steps = ceil(interval / (COURANT * crossing_time()));
  puts("time,area_error,constraint");
  report(state, 0);
  for (int output = 1; output <= OUTPUTS; ++output) {
    for (long n = 0; n < steps; ++n)
      step(state, interval / steps);
    report(state, output * interval);
  }
  isobh_matter_close(matter);
  isobh_close(data);
  return 0;
}
