/* Guards around the file reader, which goes by index and passes over what it does not find. */

#include <math.h>

#include <cctk.h>
#include <cctk_Arguments.h>
#include <cctk_Parameters.h>

/* No metric has this value. Unlike a NaN, it can be tested for under -ffast-math. */
static const CCTK_REAL UNREAD = -1.0;

void IsoBH_PrepareRead(CCTK_ARGUMENTS) {
  DECLARE_CCTK_ARGUMENTS;
  DECLARE_CCTK_PARAMETERS;
  if (file_spacing[0] == 0.0)
    return;

  for (int axis = 0; axis < 3; ++axis) {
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

  CCTK_LOOP3_ALL(IsoBH_MarkUnread, cctkGH, i, j, k) {
    gxx[CCTK_GFINDEX3D(cctkGH, i, j, k)] = UNREAD;
  }
  CCTK_ENDLOOP3_ALL(IsoBH_MarkUnread);
}

void IsoBH_CheckRead(CCTK_ARGUMENTS) {
  DECLARE_CCTK_ARGUMENTS;

  CCTK_LOOP3_ALL(IsoBH_FindUnread, cctkGH, i, j, k) {
    if (gxx[CCTK_GFINDEX3D(cctkGH, i, j, k)] == UNREAD)
      CCTK_VERROR("No file gave the metric on the level that is refined by a "
                  "factor of %d. Check IO::filereader_ID_dir, or run isobh "
                  "generate again for this grid",
                  cctk_levfac[0]);
  }
  CCTK_ENDLOOP3_ALL(IsoBH_FindUnread);
}
