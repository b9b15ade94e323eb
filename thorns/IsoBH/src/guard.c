/* Stops a run in which another thorn overwrites the data, as those in HydroBase_Initial can.
 *
 * Only the interior of the coarsest level is compared: boundary conditions and prolongation may
 * change the other points. */

#include <math.h>

#include <cctk.h>
#include <cctk_Arguments.h>
#include <cctk_Functions.h>

/* Thorns that convert the metric and write it back change it by far less. */
static const CCTK_REAL ROUNDING = 1e-10;

/* A sum of the metric and the curvature, with unrelated weights so that no changes cancel. */
#define FINGERPRINT(p)                                                                         \
  (1.01 * gxx[p] + 0.23 * gxy[p] + 0.29 * gxz[p] + 1.13 * gyy[p] + 0.31 * gyz[p] +             \
   1.27 * gzz[p] + length * (0.37 * kxx[p] + 0.41 * kxy[p] + 0.43 * kxz[p] + 0.47 * kyy[p] +   \
                             0.53 * kyz[p] + 0.59 * kzz[p]))

void IsoBH_NoteMetric(CCTK_ARGUMENTS) {
  DECLARE_CCTK_ARGUMENTS;
  const CCTK_REAL length = cctk_delta_space[0];
  CCTK_LOOP3_ALL(IsoBH_Note, cctkGH, i, j, k) {
    const int point = CCTK_GFINDEX3D(cctkGH, i, j, k);
    fingerprint[point] = FINGERPRINT(point);
  }
  CCTK_ENDLOOP3_ALL(IsoBH_Note);
}

void IsoBH_CheckMetric(CCTK_ARGUMENTS) {
  DECLARE_CCTK_ARGUMENTS;
  const CCTK_REAL length = cctk_delta_space[0];
  if (cctk_levfac[0] != 1)
    return;
  CCTK_LOOP3_INT(IsoBH_Compare, cctkGH, i, j, k) {
    const int point = CCTK_GFINDEX3D(cctkGH, i, j, k);
    if (!(fabs(FINGERPRINT(point) - fingerprint[point]) <= ROUNDING * fabs(fingerprint[point])))
      CCTK_VERROR("Another thorn has changed the metric or the curvature at (%g, %g, %g) after "
                  "IsoBH loaded them. Deactivate the other initial-data thorn, and look at "
                  "ADMBase::initial_data and HydroBase::initial_hydro. If the change is meant, "
                  "set IsoBH::protect_metric = no",
                  (double)x[point], (double)y[point], (double)z[point]);
  }
  CCTK_ENDLOOP3_INT(IsoBH_Compare);
}
