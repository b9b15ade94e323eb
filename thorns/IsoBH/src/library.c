/* Everything that calls the isobh library. Without it, a run that would need it stops at once. */

#include <stdlib.h>

#include <cctk.h>
#include <cctk_Arguments.h>

#include "thorn.h"

#ifdef HAVE_ISOBH_LIBRARY

#include <isobh.h>

#ifndef CCTK_REAL_PRECISION_8
#error "The isobh library needs REAL_PRECISION = 8"
#endif

static isobh_data *data;

int IsoBH_Open(const char *path) {
  data = isobh_open(path);
  if (!data)
    CCTK_VERROR("%s", isobh_last_error());
  CCTK_VINFO("isobh %s has read %s", isobh_version(), path);
  return isobh_has_matter(data);
}

void IsoBH_Close(CCTK_ARGUMENTS) {
  isobh_close(data);
  data = NULL;
}

/* Evaluates fields on the row of points that starts at `row`. Rows may have padding between them. */
static void evaluate_row(const cGH *cctkGH, int row, const CCTK_REAL *x,
                         const CCTK_REAL *y, const CCTK_REAL *z, int count,
                         const int *fields, double *const *values) {
  if (isobh_evaluate(data, cctkGH->cctk_lsh[0], x + row, y + row, z + row,
                     count, fields, values) != ISOBH_OK) {
#pragma omp critical
    CCTK_VERROR("%s", isobh_last_error());
  }
}

/* Fills a group, whose variables are consecutive fields. The data do not depend on time, so they
 * go on every time level, and suit each of Carpet's ways to start a run. */
static void fill(CCTK_ARGUMENTS, const char *group, int first_field) {
  DECLARE_CCTK_ARGUMENTS;
  const int first = CCTK_FirstVarIndex(group);
  const int count = CCTK_NumVarsInGroup(group);

  for (int level = 0; level < CCTK_ActiveTimeLevels(cctkGH, group); ++level) {
    int fields[6];
    CCTK_REAL *variables[6];
    for (int n = 0; n < count; ++n) {
      fields[n] = first_field + n;
      variables[n] = CCTK_VarDataPtrI(cctkGH, level, first + n);
    }
    /* A driver that enforces WRITES hides the past levels, and fills them itself. */
    if (!variables[0])
      continue;

#pragma omp parallel for collapse(2)
    for (int k = 0; k < cctk_lsh[2]; ++k) {
      for (int j = 0; j < cctk_lsh[1]; ++j) {
        const int row = CCTK_GFINDEX3D(cctkGH, 0, j, k);
        double *values[6];
        for (int n = 0; n < count; ++n)
          values[n] = variables[n] + row;
        evaluate_row(cctkGH, row, x, y, z, count, fields, values);
      }
    }
  }
}

void IsoBH_SetMetric(CCTK_ARGUMENTS) {
  fill(cctkGH, "ADMBase::metric", ISOBH_GXX);
  fill(cctkGH, "ADMBase::curv", ISOBH_KXX);
}

void IsoBH_SetLapse(CCTK_ARGUMENTS) {
  DECLARE_CCTK_ARGUMENTS;
  fill(cctkGH, "ADMBase::lapse", ISOBH_LAPSE);

  static int has_warned = 0;
  CCTK_LOOP3_ALL(IsoBH_CheckLapse, cctkGH, i, j, k) {
    if (!has_warned && alp[CCTK_GFINDEX3D(cctkGH, i, j, k)] <= 0.0) {
      has_warned = 1;
      CCTK_WARN(CCTK_WARN_ALERT,
                "The lapse is not positive everywhere, which is unfit for an "
                "evolution. For one, set slice.lapse = \"precollapsed\" or "
                "slice.kind = \"trumpet\" in IsoBH::parameter_file");
    }
  }
  CCTK_ENDLOOP3_ALL(IsoBH_CheckLapse);
}

void IsoBH_SetShift(CCTK_ARGUMENTS) {
  fill(cctkGH, "ADMBase::shift", ISOBH_SHIFT_X);
}

void IsoBH_AddMatter(CCTK_ARGUMENTS) {
  DECLARE_CCTK_ARGUMENTS;
  static const int FIELDS[7] = {ISOBH_TXX, ISOBH_TXY, ISOBH_TXZ, ISOBH_TYY,
                                ISOBH_TYZ, ISOBH_TZZ, ISOBH_ENERGY_DENSITY};
  const struct IsoBH_Target target = ISOBH_TARGET;
  const int length = cctk_lsh[0];
  if (!isobh_has_matter(data) || length == 0)
    return;

#pragma omp parallel
  {
    double *const scratch = malloc(7 * sizeof *scratch * length);
    if (!scratch)
      CCTK_ERROR("Out of memory");
    double *values[7];
    for (int n = 0; n < 7; ++n)
      values[n] = scratch + n * length;

#pragma omp for collapse(2)
    for (int k = 0; k < cctk_lsh[2]; ++k) {
      for (int j = 0; j < cctk_lsh[1]; ++j) {
        const int row = CCTK_GFINDEX3D(cctkGH, 0, j, k);
        evaluate_row(cctkGH, row, x, y, z, 7, FIELDS, values);
        for (int i = 0; i < length; ++i) {
          CCTK_REAL stress[6];
          for (int n = 0; n < 6; ++n)
            stress[n] = values[n][i];
          IsoBH_AddAtPoint(&target, row + i, values[6][i], stress);
        }
      }
    }
    free(scratch);
  }
}

#else

static void refuse(void) {
  CCTK_ERROR("IsoBH::parameter_file needs the isobh library. Set ISOBH_DIR in "
             "the option list and build Cactus again, or read files instead");
}

int IsoBH_Open(const char *path) {
  refuse();
  return 0;
}

void IsoBH_Close(CCTK_ARGUMENTS) {}
void IsoBH_SetMetric(CCTK_ARGUMENTS) { refuse(); }
void IsoBH_SetLapse(CCTK_ARGUMENTS) { refuse(); }
void IsoBH_SetShift(CCTK_ARGUMENTS) { refuse(); }
void IsoBH_AddMatter(CCTK_ARGUMENTS) { refuse(); }

#endif
