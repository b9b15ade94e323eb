/* Adds the run's source to T_munu, and keeps the matter of files for the fixed source.
 *
 * A source gives what the normal observer sees. With the run's current lapse and shift,
 *
 *     T_ij = S_ij      T_ti = S_ij beta^j - alpha S_i
 *     T_tt = alpha^2 E - 2 alpha S_i beta^i + S_ij beta^i beta^j */

#include <stdlib.h>

#include <cctk.h>
#include <cctk_Arguments.h>
#include <cctk_Faces.h>

#include "thorn.h"

IsoBH_Source *IsoBH_source;

/* Sets `flux` to S_ij beta^j, and returns S_ij beta^i beta^j. */
static CCTK_REAL along_shift(const CCTK_REAL stress[6], const CCTK_REAL shift[3], CCTK_REAL flux[3]) {
  CCTK_REAL square = 0.0;
  for (int i = 0; i < 3; ++i) {
    flux[i] = 0.0;
    for (int j = 0; j < 3; ++j)
      flux[i] += stress[ISOBH_COMPONENT[i][j]] * shift[j];
    square += flux[i] * shift[i];
  }
  return square;
}

/* The shift may have no storage. */
#define SHIFT_AT(point) {betax ? betax[point] : 0.0, betay ? betay[point] : 0.0, betaz ? betaz[point] : 0.0}

/* Sets `row` to those of the `count` grid functions that start at the point `start`. */
static void point_into(const CCTK_REAL *row[], const CCTK_REAL *const functions[], int count, int start) {
  for (int n = 0; n < count; ++n)
    row[n] = functions[n] ? functions[n] + start : NULL;
}

void IsoBH_AddMatter(CCTK_ARGUMENTS) {
  DECLARE_CCTK_ARGUMENTS;
  const CCTK_REAL *const position[] = {x, y, z};
  const CCTK_REAL *const metric[] = {gxx, gxy, gxz, gyy, gyz, gzz};
  const CCTK_REAL *const curvature[] = {kxx, kxy, kxz, kyy, kyz, kzz};
  const CCTK_REAL *const kept[] = {density, stressxx, stressxy, stressxz, stressyy, stressyz, stresszz};
  CCTK_REAL *const time_space[] = {eTtx, eTty, eTtz};
  CCTK_REAL *const space_space[] = {eTxx, eTxy, eTxz, eTyy, eTyz, eTzz};
  const int length = cctk_lsh[0];
  if (!IsoBH_source || length == 0)
    return;

#pragma omp parallel
  {
    CCTK_REAL *const room = malloc(13 * sizeof *room * length);
    if (!room)
      CCTK_ERROR("Out of memory");
    struct IsoBH_Row row = {.length = length};
    for (int n = 0; n < 10; ++n)
      row.matter[n] = room + n * length;
    for (int n = 0; n < 3; ++n)
      row.scratch[n] = room + (10 + n) * length;

#pragma omp for collapse(2)
    for (int k = 0; k < cctk_lsh[2]; ++k) {
      for (int j = 0; j < cctk_lsh[1]; ++j) {
        const int start = CCTK_GFINDEX3D(cctkGH, 0, j, k);
        point_into(row.position, position, 3, start);
        point_into(row.metric, metric, 6, start);
        point_into(row.curvature, curvature, 6, start);
        point_into(row.kept, kept, 7, start);
        IsoBH_source(&row);

        for (int i = 0; i < length; ++i) {
          const int point = start + i;
          const CCTK_REAL lapse = alp[point], shift[3] = SHIFT_AT(point);
          CCTK_REAL stress[6], flux[3];
          for (int n = 0; n < 6; ++n)
            space_space[n][point] += stress[n] = row.matter[4 + n][i];
          eTtt[point] += lapse * lapse * row.matter[0][i] + along_shift(stress, shift, flux);
          for (int n = 0; n < 3; ++n) {
            eTtt[point] -= 2 * lapse * row.matter[1 + n][i] * shift[n];
            time_space[n][point] += flux[n] - lapse * row.matter[1 + n][i];
          }
        }
      }
    }
    free(room);
  }
}

void IsoBH_KeepMatter(CCTK_ARGUMENTS) {
  DECLARE_CCTK_ARGUMENTS;
  const CCTK_REAL *const read[6] = {eTxx, eTxy, eTxz, eTyy, eTyz, eTzz};
  CCTK_REAL *const kept[6] = {stressxx, stressxy, stressxz, stressyy, stressyz, stresszz};

  CCTK_LOOP3_ALL(IsoBH_Keep, cctkGH, i, j, k) {
    const int point = CCTK_GFINDEX3D(cctkGH, i, j, k);
    const CCTK_REAL square = alp[point] * alp[point], shift[3] = SHIFT_AT(point);
    if (square == 0.0 && IsoBH_source == IsoBH_FromKept)
      CCTK_VERROR("The lapse that was read is zero at (%g, %g, %g), so the files do not give "
                  "the energy density there. Generate them with " ISOBH_LAPSE_ADVICE,
                  (double)x[point], (double)y[point], (double)z[point]);
    CCTK_REAL stress[6], flux[3];
    for (int n = 0; n < 6; ++n)
      kept[n][point] = stress[n] = read[n][point];
    density[point] = square == 0.0 ? 0.0 : (eTtt[point] - along_shift(stress, shift, flux)) / square;
  }
  CCTK_ENDLOOP3_ALL(IsoBH_Keep);
}

void IsoBH_FromKept(const struct IsoBH_Row *row) {
  for (int i = 0; i < row->length; ++i) {
    row->matter[0][i] = row->kept[0][i];
    for (int n = 1; n < 10; ++n)
      row->matter[n][i] = n < 4 ? 0.0 : row->kept[n - 3][i];
  }
}

void IsoBH_SelectBoundaries(CCTK_ARGUMENTS) {
  const char *const groups[] = {"IsoBH::kept_density", "IsoBH::kept_stress"};
  for (int n = 0; n < 2; ++n)
    if (Boundary_SelectGroupForBC(cctkGH, CCTK_ALL_FACES, 1, -1, groups[n],
                                  "none") < 0)
      CCTK_VERROR("Could not select %s for boundary conditions", groups[n]);
}
