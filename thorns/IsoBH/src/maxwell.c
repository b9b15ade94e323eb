/* The initial data of an Einstein-Maxwell thorn, whose variables are known by name alone. */

#include <stddef.h>

#include <cctk.h>
#include <cctk_Arguments.h>
#include <cctk_Parameters.h>

#include "thorn.h"

/* Sets every time level of a variable to `values`, or to zero if that is null. */
static void set(const cGH *cctkGH, int variable, const CCTK_REAL *values) {
  if (CCTK_GroupTypeFromVarI(variable) != CCTK_GF || CCTK_VarTypeI(variable) != CCTK_VARIABLE_REAL ||
      !CCTK_VarDataPtrI(cctkGH, 0, variable))
    CCTK_VERROR("IsoBH::electric_field and IsoBH::zero_variables take real grid functions that "
                "have storage, and %s is none", CCTK_VarName(variable));
  for (int level = 0; level < CCTK_ActiveTimeLevelsVI(cctkGH, variable); ++level) {
    CCTK_REAL *const target = CCTK_VarDataPtrI(cctkGH, level, variable);
    if (!target)
      continue;
    CCTK_LOOP3_ALL(IsoBH_Set, cctkGH, i, j, k) {
      const int point = CCTK_GFINDEX3D(cctkGH, i, j, k);
      target[point] = values ? values[point] : 0.0;
    }
    CCTK_ENDLOOP3_ALL(IsoBH_Set);
  }
}

static void set_to_zero(int variable, const char *options, void *cctkGH) {
  set(cctkGH, variable, NULL);
}

void IsoBH_SetMaxwell(CCTK_ARGUMENTS) {
  DECLARE_CCTK_ARGUMENTS;
  DECLARE_CCTK_PARAMETERS;

  if (CCTK_TraverseString(zero_variables, set_to_zero, cctkGH, CCTK_GROUP_OR_VAR) < 0)
    CCTK_ERROR("IsoBH::zero_variables is not a list of variables");
  if (!*electric_field)
    return;
  /* With the library nothing was read, and this only checks the variables. */
  const CCTK_REAL *const read[3] = {Ex, Ey, Ez};
  for (int axis = 0; axis < 3; ++axis)
    set(cctkGH, CCTK_FirstVarIndex(electric_field) + axis, read[axis]);
  if (*parameter_file)
    IsoBH_FillElectric(cctkGH, electric_field);
}
