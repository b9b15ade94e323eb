/* What the files of the IsoBH thorn share. Symmetric tensors are in the order xx, xy, xz, yy, yz, zz. */

#ifndef ISOBH_THORN_H
#define ISOBH_THORN_H

#include <cctk.h>

/* Where a symmetric tensor stores its component i, j. */
static const int ISOBH_COMPONENT[3][3] = {{0, 1, 2}, {1, 3, 4}, {2, 4, 5}};

#define ISOBH_LAPSE_ADVICE                                                                     \
  "slice.kind = \"trumpet\" or, if there is no cosmological horizon, slice.lapse = \"precollapsed\""
#define ISOBH_MATTER_ADVICE                                                                    \
  "If an Einstein-Maxwell thorn evolves all the matter, set IsoBH::electric_field and "        \
  "IsoBH::matter = \"none\". For the first slice alone, set IsoBH::matter_source = \"fixed\""

/* A row of grid points along x. */
struct IsoBH_Row {
  int length;
  const CCTK_REAL *position[3], *metric[6], *curvature[6], *kept[7];
  /* E, S_i and S_ij, as the normal observer sees them. */
  CCTK_REAL *matter[10];
  /* Room for three more arrays. */
  CCTK_REAL *scratch[3];
};

/* Sets the matter of a row. Threads call it at once, each with a row of its own. */
typedef void IsoBH_Source(const struct IsoBH_Row *row);

/* matter.c. The source of this run, or NULL if it adds no matter. */
extern IsoBH_Source *IsoBH_source;
IsoBH_Source IsoBH_FromKept;

/* table.c. Reads isobh.matter in `folder`, and returns 0 if there is none. */
int IsoBH_OpenTable(const char *folder, int without_charge);
IsoBH_Source IsoBH_FromTable;

/* library.c. Each of these stops the run if it fails, or if the thorn was built without the library. */

/* Opens an isobh parameter file for the rest of the run, and returns whether it has matter. */
int IsoBH_Open(const char *path);
/* The fixed or the areal source of that file. */
IsoBH_Source *IsoBH_FixedSource(void);
IsoBH_Source *IsoBH_ArealSource(int without_charge);
/* Fills every time level of `group` with its electric field. */
void IsoBH_FillElectric(cGH *cctkGH, const char *group);

#endif
