/* Everything that calls the isobh library. Without it, a run that would need it stops at once. */

#include <stddef.h>

#include <cctk.h>
#include <cctk_Arguments.h>

#include "thorn.h"

#ifdef HAVE_ISOBH_LIBRARY

#include <isobh.h>

#ifndef CCTK_REAL_PRECISION_8
#error "The isobh library needs REAL_PRECISION = 8"
#endif

static isobh_data *data;
static isobh_matter *table;

static void require(int succeeded) {
  if (!succeeded) {
#pragma omp critical
    CCTK_VERROR("%s", isobh_last_error());
  }
}

int IsoBH_Open(const char *path) {
  data = isobh_open(path);
  require(data != NULL);
  CCTK_VINFO("isobh %s has read %s", isobh_version(), path);
  return isobh_has_matter(data);
}

void IsoBH_Close(CCTK_ARGUMENTS) {
  isobh_matter_close(table);
  isobh_close(data);
  table = NULL;
  data = NULL;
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
        require(isobh_evaluate(data, cctk_lsh[0], x + row, y + row, z + row, count, fields,
                               values) == ISOBH_OK);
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
                "The lapse is not positive everywhere, which is unfit for an evolution. For "
                "one, set " ISOBH_LAPSE_ADVICE " in IsoBH::parameter_file");
    }
  }
  CCTK_ENDLOOP3_ALL(IsoBH_CheckLapse);
}

void IsoBH_SetShift(CCTK_ARGUMENTS) {
  fill(cctkGH, "ADMBase::shift", ISOBH_SHIFT_X);
}

void IsoBH_FillElectric(cGH *cctkGH, const char *group) { fill(cctkGH, group, ISOBH_EX); }

static void fixed_source(const struct IsoBH_Row *row) {
  static const int FIELDS[7] = {ISOBH_ENERGY_DENSITY, ISOBH_TXX, ISOBH_TXY, ISOBH_TXZ,
                                ISOBH_TYY,            ISOBH_TYZ, ISOBH_TZZ};
  double *const *m = row->matter, *const values[7] = {m[0], m[4], m[5], m[6], m[7], m[8], m[9]};
  const double *const *at = row->position;
  require(isobh_evaluate(data, row->length, at[0], at[1], at[2], 7, FIELDS, values) == ISOBH_OK);
  for (int i = 0; i < row->length; ++i)
    m[1][i] = m[2][i] = m[3][i] = 0.0;
}

IsoBH_Source *IsoBH_FixedSource(void) { return fixed_source; }

static void areal_source(const struct IsoBH_Row *row) {
  const double *const center = isobh_matter_hole(table)->center, *offset[3];
  for (int axis = 0; axis < 3; ++axis) {
    for (int i = 0; i < row->length; ++i)
      row->scratch[axis][i] = row->position[axis][i] - center[axis];
    offset[axis] = row->scratch[axis];
  }
  const int status =
      isobh_matter_source(table, row->length, offset, row->metric, row->curvature, row->matter);
  /* A point whose metric has not been set yet, as during a regrid, just gets no matter. */
  require(status == ISOBH_OK || status == ISOBH_NO_DATA);
}

IsoBH_Source *IsoBH_ArealSource(int without_charge) {
  table = isobh_matter_open(data, without_charge ? ISOBH_WITHOUT_CHARGE : ISOBH_ALL_MATTER);
  if (!table)
    CCTK_VERROR("The areal source cannot serve IsoBH::parameter_file: %s. " ISOBH_MATTER_ADVICE,
                isobh_last_error());
  return areal_source;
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
void IsoBH_FillElectric(cGH *cctkGH, const char *group) { refuse(); }
IsoBH_Source *IsoBH_FixedSource(void) {
  refuse();
  return NULL;
}
IsoBH_Source *IsoBH_ArealSource(int without_charge) {
  refuse();
  return NULL;
}

#endif
