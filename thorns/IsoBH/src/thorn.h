/* What the files of the IsoBH thorn share. */

#ifndef ISOBH_THORN_H
#define ISOBH_THORN_H

#include <cctk.h>

/* Opens an isobh parameter file for the rest of the run, and returns whether its spacetime has
 * matter. Stops the run if that fails, or if the thorn was built without the library. */
int IsoBH_Open(const char *path);

/* Pointers to the gauge and the stress-energy tensor. Those of the shift are null if it has no
 * storage. Symmetric tensors are in the order xx, xy, xz, yy, yz, zz. */
struct IsoBH_Target {
  const CCTK_REAL *lapse, *shift[3];
  CCTK_REAL *tt, *ti[3], *ij[6];
};

/* The target in a routine that has declared the Cactus arguments. */
#define ISOBH_TARGET                                                           \
  { alp, {betax, betay, betaz}, eTtt, {eTtx, eTty, eTtz},                      \
    {eTxx, eTxy, eTxz, eTyy, eTyz, eTzz} }

/* Adds matter that has no momentum at one point, in the gauge that the run has there now:
 * T_tt = alpha^2 density + S_ij beta^i beta^j, T_ti = S_ij beta^j and T_ij = S_ij. */
void IsoBH_AddAtPoint(const struct IsoBH_Target *target, int point,
                      CCTK_REAL density, const CCTK_REAL stress[6]);

#endif
