/* The matter as a fixed source, and the copy of it that a run from files keeps.
 *
 * What is held fixed is what the normal observer sees: the energy density and the stress. T_tt and
 * T_ti follow the lapse and the shift, because an evolution thorn divides those out again. */

#include <cctk.h>
#include <cctk_Arguments.h>
#include <cctk_Faces.h>

#include "thorn.h"

/* Where a symmetric tensor stores its component i, j. */
static const int COMPONENT[3][3] = {{0, 1, 2}, {1, 3, 4}, {2, 4, 5}};

/* Sets `flux` to S_ij beta^j, and returns S_ij beta^i beta^j. */
static CCTK_REAL along_shift(const struct IsoBH_Target *target, int point,
                             const CCTK_REAL stress[6], CCTK_REAL flux[3]) {
  CCTK_REAL shift[3], square = 0.0;
  for (int i = 0; i < 3; ++i)
    shift[i] = target->shift[i] ? target->shift[i][point] : 0.0;
  for (int i = 0; i < 3; ++i) {
    flux[i] = 0.0;
    for (int j = 0; j < 3; ++j)
      flux[i] += stress[COMPONENT[i][j]] * shift[j];
    square += flux[i] * shift[i];
  }
  return square;
}

void IsoBH_AddAtPoint(const struct IsoBH_Target *target, int point,
                      CCTK_REAL density, const CCTK_REAL stress[6]) {
  const CCTK_REAL lapse = target->lapse[point];
  CCTK_REAL flux[3];
  target->tt[point] +=
      lapse * lapse * density + along_shift(target, point, stress, flux);
  for (int i = 0; i < 3; ++i)
    target->ti[i][point] += flux[i];
  for (int n = 0; n < 6; ++n)
    target->ij[n][point] += stress[n];
}

void IsoBH_KeepMatter(CCTK_ARGUMENTS) {
  DECLARE_CCTK_ARGUMENTS;
  const struct IsoBH_Target read = ISOBH_TARGET;
  CCTK_REAL *const kept[6] = {stressxx, stressxy, stressxz,
                              stressyy, stressyz, stresszz};

  CCTK_LOOP3_ALL(IsoBH_Keep, cctkGH, i, j, k) {
    const int point = CCTK_GFINDEX3D(cctkGH, i, j, k);
    const CCTK_REAL square = alp[point] * alp[point];
    if (square == 0.0)
      CCTK_VERROR("The lapse that was read is zero at (%g, %g, %g), so the "
                  "files do not give the energy density there. Generate them "
                  "with slice.lapse = \"precollapsed\"",
                  (double)x[point], (double)y[point], (double)z[point]);
    CCTK_REAL stress[6], flux[3];
    for (int n = 0; n < 6; ++n)
      kept[n][point] = stress[n] = read.ij[n][point];
    density[point] =
        (eTtt[point] - along_shift(&read, point, stress, flux)) / square;
  }
  CCTK_ENDLOOP3_ALL(IsoBH_Keep);
}

void IsoBH_AddKeptMatter(CCTK_ARGUMENTS) {
  DECLARE_CCTK_ARGUMENTS;
  const struct IsoBH_Target target = ISOBH_TARGET;

#pragma omp parallel
  CCTK_LOOP3_ALL(IsoBH_AddKept, cctkGH, i, j, k) {
    const int point = CCTK_GFINDEX3D(cctkGH, i, j, k);
    const CCTK_REAL stress[6] = {stressxx[point], stressxy[point],
                                 stressxz[point], stressyy[point],
                                 stressyz[point], stresszz[point]};
    IsoBH_AddAtPoint(&target, point, density[point], stress);
  }
  CCTK_ENDLOOP3_ALL(IsoBH_AddKept);
}

void IsoBH_SelectBoundaries(CCTK_ARGUMENTS) {
  const char *const groups[] = {"IsoBH::kept_density", "IsoBH::kept_stress"};
  for (int n = 0; n < 2; ++n)
    if (Boundary_SelectGroupForBC(cctkGH, CCTK_ALL_FACES, 1, -1, groups[n],
                                  "none") < 0)
      CCTK_VERROR("Could not select %s for boundary conditions", groups[n]);
}
