/* isobh: black-hole initial data in isotropic coordinates, for C, C++ and Fortran.
 *
 * Lengths are in the unit of the mass, with G = c = 1. Every function may be called from any
 * thread, and many threads may evaluate one isobh_data or isobh_matter at once.
 *
 * SPDX-License-Identifier: MIT OR Apache-2.0 */

#ifndef ISOBH_H
#define ISOBH_H

#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The initial data of one parameter file. */
typedef struct isobh_data isobh_data;

/* What an evaluation returns. Later versions may add failures, so compare with ISOBH_OK. */
enum isobh_status {
  ISOBH_OK = 0,
  ISOBH_BAD_ARGUMENT = 1,  /* a null pointer, an unknown field, or arrays that overlap */
  ISOBH_NO_DATA = 2,       /* a point is not finite, or the spacetime does not reach it */
  ISOBH_INTERNAL_ERROR = 3 /* a fault in isobh: please report it */
};

/* The Cartesian components. Tensors have lower indices, and the shift has an upper one. */
enum isobh_field {
  /* The spatial metric */
  ISOBH_GXX = 0,
  ISOBH_GXY = 1,
  ISOBH_GXZ = 2,
  ISOBH_GYY = 3,
  ISOBH_GYZ = 4,
  ISOBH_GZZ = 5,
  /* The extrinsic curvature, with the sign of ADMBase */
  ISOBH_KXX = 6,
  ISOBH_KXY = 7,
  ISOBH_KXZ = 8,
  ISOBH_KYY = 9,
  ISOBH_KYZ = 10,
  ISOBH_KZZ = 11,
  /* The gauge */
  ISOBH_LAPSE = 12,
  ISOBH_SHIFT_X = 13,
  ISOBH_SHIFT_Y = 14,
  ISOBH_SHIFT_Z = 15,
  /* The stress-energy tensor in that gauge. A cosmological constant counts as matter. */
  ISOBH_TTT = 16,
  ISOBH_TTX = 17,
  ISOBH_TTY = 18,
  ISOBH_TTZ = 19,
  ISOBH_TXX = 20,
  ISOBH_TXY = 21,
  ISOBH_TXZ = 22,
  ISOBH_TYY = 23,
  ISOBH_TYZ = 24,
  ISOBH_TZZ = 25,
  /* Phi, where the metric is Phi^4 times the identity */
  ISOBH_CONFORMAL_FACTOR = 26,
  ISOBH_AREAL_RADIUS = 27,
  /* As the observer normal to the slice sees it */
  ISOBH_ENERGY_DENSITY = 28,
  /* The electric field of the charge, with an upper index and in Gaussian units */
  ISOBH_EX = 29,
  ISOBH_EY = 30,
  ISOBH_EZ = 31
};

/* Reads a parameter file, whose [grid] and [output] are not used. Returns NULL on failure. */
isobh_data *isobh_open(const char *path);

/* Sets values[n][i] to the field fields[n] at (x[i], y[i], z[i]), for i < points and
 * n < field_count. No array of values may overlap another array.
 *
 * It runs on the calling thread, and gives the same bits as `isobh generate` does at that point.
 * Returns ISOBH_OK, and then every value is finite. After a failure the values are unspecified. */
int isobh_evaluate(const isobh_data *data, size_t points, const double *x, const double *y,
                   const double *z, size_t field_count, const int *fields, double *const *values);

/* Returns 1 if the stress-energy tensor is not zero everywhere, and 0 if it is or data is NULL. */
int isobh_has_matter(const isobh_data *data);

/* Frees data, which no thread may still be using. NULL is allowed. */
void isobh_close(isobh_data *data);

/* The matter of one spherical hole, as the source of an evolution.
 *
 * The ISOBH_T fields are right on the first slice only, because the gauge then moves the
 * coordinates across the matter. This source follows the areal radius of the metric that it is
 * given, so evaluate it in every substep. The gauge has to stay spherical about the hole. */
typedef struct isobh_matter isobh_matter;

enum isobh_matter_parts {
  ISOBH_ALL_MATTER = 0,
  ISOBH_WITHOUT_CHARGE = 1 /* for a code that evolves the electric field itself */
};

struct isobh_hole {
  double center[3];
  double horizon_radius; /* the areal radius of the horizon */
  double horizon_rho;    /* its distance from the centre on the first slice */
  int needs_curvature;   /* 1 if the matter depends on K_ij, as it does where g_tt g_rr is not -1 */
};

/* Tabulates the matter of data, which may then be closed. Returns NULL on failure, as for data
 * that are not one spherical hole. */
isobh_matter *isobh_matter_open(const isobh_data *data, int parts);

/* The hole, for as long as matter is open. NULL for NULL. */
const struct isobh_hole *isobh_matter_hole(const isobh_matter *matter);

/* Sets the ten values to E, S_x, S_y, S_z, S_xx, S_xy, S_xz, S_yy, S_yz and S_zz, as the observer
 * normal to the slice sees them. Each argument lists one array of `points` numbers for each
 * component. offset is the position less the hole's centre; metric and curvature are the run's
 * current ones, in the order xx, xy, xz, yy, yz, zz. curvature may be NULL unless the hole needs it.
 *
 * The values are zero on the puncture. They are also zero where an input is not finite or the
 * metric is not positive; the other points are then still set, and it returns ISOBH_NO_DATA. */
int isobh_matter_source(const isobh_matter *matter, size_t points, const double *const offset[3],
                        const double *const metric[6], const double *const curvature[6],
                        double *const values[10]);

/* The same for T^tt, T^tx, T^ty, T^tz, T^xx, ..., T^zz, with upper indices. gauge lists the lapse
 * and the shift. A lapse of zero gives ISOBH_NO_DATA too. */
int isobh_matter_stress_energy(const isobh_matter *matter, size_t points,
                               const double *const offset[3], const double *const metric[6],
                               const double *const curvature[6], const double *const gauge[4],
                               double *const values[10]);

/* Frees matter, which no thread may still be using. NULL is allowed. */
void isobh_matter_close(isobh_matter *matter);

/* Why the last failed call on this thread failed, in UTF-8; empty if none has. The string lasts
 * until the next failure on this thread, or the thread's end. */
const char *isobh_last_error(void);

/* The version of the library, such as "0.1.0". */
const char *isobh_version(void);

#ifdef __cplusplus
}
#endif

#endif
