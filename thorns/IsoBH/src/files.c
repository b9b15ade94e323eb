/* Guards around the file reader, which goes by index and passes over what it does not find. */

#include <math.h>
#include <stddef.h>

#include <cctk.h>
#include <cctk_Arguments.h>
#include <cctk_Parameters.h>

/* No data have this value. Unlike a NaN, it can be tested for under -ffast-math. */
static const CCTK_REAL UNREAD = -1.2345e37;

/* The values of a variable, if it is one that isobh writes and it has storage. */
static CCTK_REAL *watched(const cGH *cctkGH, int variable) {
  const char *thorn = CCTK_ImpFromVarI(variable);
  const int is_ours =
      CCTK_GroupTypeFromVarI(variable) == CCTK_GF &&
      (CCTK_Equals(thorn, "ADMBase") || CCTK_Equals(thorn, "TmunuBase") ||
       CCTK_Equals(thorn, "IsoBH"));
  return is_ours ? CCTK_VarDataPtrI(cctkGH, 0, variable) : NULL;
}

static void mark(int variable, const char *options, void *argument) {
  const cGH *cctkGH = argument;
  CCTK_REAL *values = watched(cctkGH, variable);
  if (!values)
    return;
  CCTK_LOOP3_ALL(IsoBH_Mark, cctkGH, i, j, k) {
    values[CCTK_GFINDEX3D(cctkGH, i, j, k)] = UNREAD;
  }
  CCTK_ENDLOOP3_ALL(IsoBH_Mark);
}

static void check(int variable, const char *options, void *argument) {
  const cGH *cctkGH = argument;
  const CCTK_REAL *values = watched(cctkGH, variable);
  if (!values)
    return;
  CCTK_LOOP3_ALL(IsoBH_Check, cctkGH, i, j, k) {
    if (values[CCTK_GFINDEX3D(cctkGH, i, j, k)] == UNREAD)
      CCTK_VERROR("No file gave %s on the level that is refined by a factor of "
                  "%d. Check IO::filereader_ID_dir, or run isobh generate "
                  "again for this grid",
                  CCTK_VarName(variable), cctkGH->cctk_levfac[0]);
  }
  CCTK_ENDLOOP3_ALL(IsoBH_Check);
}

/* Calls `visit` for each variable that the files must give. */
static void for_requested(cGH *cctkGH, void (*visit)(int, const char *, void *)) {
  DECLARE_CCTK_PARAMETERS;
  if (file_spacing[0] == 0.0)
    return;
  /* "all" asks only for whatever the files hold. */
  const int is_all = CCTK_Equals(filereader_ID_vars, "all");
  const char *names = is_all ? "ADMBase::metric" : filereader_ID_vars;
  if (CCTK_TraverseString(names, visit, cctkGH, CCTK_GROUP_OR_VAR) < 0)
    CCTK_ERROR("IO::filereader_ID_vars is not a list of variables");
}

void IsoBH_PrepareRead(CCTK_ARGUMENTS) {
  DECLARE_CCTK_ARGUMENTS;
  DECLARE_CCTK_PARAMETERS;

  for (int axis = 0; axis < 3 && file_spacing[0] > 0.0; ++axis) {
    const double origin = cctk_origin_space[axis];
    const double spacing = cctk_delta_space[axis];
    const double rounding = 1e-12;
    if (fabs(spacing - file_spacing[axis]) > rounding * spacing ||
        fabs(origin - file_origin[axis]) > rounding * (fabs(origin) + spacing))
      CCTK_VERROR("Along %c, this run starts at %.15g with the spacing %.15g, "
                  "but its files start at %.15g with the spacing %.15g. Run "
                  "isobh generate again for this grid",
                  "xyz"[axis], origin, spacing, (double)file_origin[axis],
                  (double)file_spacing[axis]);
  }

  for_requested(cctkGH, mark);
}

void IsoBH_CheckRead(CCTK_ARGUMENTS) { for_requested(cctkGH, check); }
