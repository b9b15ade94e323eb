/* As much of Cactus's interface as the thorn uses, for one small grid. run.c implements it. */

#ifndef CCTK_H
#define CCTK_H

#include <stddef.h>

#define CCTK_REAL_PRECISION_8
typedef double CCTK_REAL;
typedef int CCTK_INT;

typedef struct {
  int cctk_levfac[3];
} cGH;

enum { CCTK_GF = 1, CCTK_VARIABLE_REAL, CCTK_GROUP_OR_VAR, CCTK_ALL_FACES, CCTK_WARN_ALERT };

/* Arguments and parameters are global. Rows have padding, as in Carpet. */
#define CCTK_ARGUMENTS cGH *cctkGH
#define DECLARE_CCTK_ARGUMENTS
#define DECLARE_CCTK_PARAMETERS
enum { POINTS = 7 * 4 * 3 };
static const int cctk_lsh[3] = {5, 4, 3}, cctk_levfac[3] = {1, 1, 1};
static const double cctk_origin_space[3] = {-2, -1, -1}, cctk_delta_space[3] = {1, 1, 1};
#define CCTK_GFINDEX3D(gh, i, j, k) ((i) + 7 * ((j) + 4 * (k)))

#define CCTK_LOOP3_ALL(name, gh, i, j, k)                                                      \
  for (int k = 0; k < cctk_lsh[2]; ++k)                                                        \
    for (int j = 0; j < cctk_lsh[1]; ++j)                                                      \
      for (int i = 0; i < cctk_lsh[0]; ++i)
#define CCTK_LOOP3_INT CCTK_LOOP3_ALL
#define CCTK_ENDLOOP3_ALL(name)
#define CCTK_ENDLOOP3_INT(name)

#define GRID_FUNCTIONS(X)                                                                      \
  X(gxx) X(gxy) X(gxz) X(gyy) X(gyz) X(gzz) X(kxx) X(kxy) X(kxz) X(kyy) X(kyz) X(kzz)          \
  X(alp) X(betax) X(betay) X(betaz)                                                            \
  X(eTtt) X(eTtx) X(eTty) X(eTtz) X(eTxx) X(eTxy) X(eTxz) X(eTyy) X(eTyz) X(eTzz)              \
  X(Ex) X(Ey) X(Ez) X(maxwell_x) X(maxwell_y) X(maxwell_z) X(x) X(y) X(z) X(fingerprint)       \
  X(density) X(stressxx) X(stressxy) X(stressxz) X(stressyy) X(stressyz) X(stresszz)
#define DECLARE(name) extern CCTK_REAL *name;
GRID_FUNCTIONS(DECLARE)

/* With the defaults of the param.ccl files. */
#define STRING_PARAMETERS(X)                                                                   \
  X(initial_data, "Cartesian Minkowski") X(initial_lapse, "one") X(initial_shift, "zero")      \
  X(initial_dtlapse, "none") X(initial_dtshift, "none") X(metric_type, "physical")             \
  X(evolution_method, "static") X(filereader_ID_dir, ".") X(filereader_ID_files, "")           \
  X(filereader_ID_vars, "all") X(parameter_file, "") X(matter, "parameter_file")               \
  X(matter_source, "auto") X(electric_field, "") X(zero_variables, "")

#define DECLARE_STRING(name, value) extern const char *name;
STRING_PARAMETERS(DECLARE_STRING)
extern CCTK_INT stress_energy_at_RHS;
extern CCTK_REAL file_origin[3], file_spacing[3];

__attribute__((format(printf, 1, 2), noreturn)) void CCTK_VERROR(const char *format, ...);
__attribute__((format(printf, 1, 2))) void CCTK_VINFO(const char *format, ...);
#define CCTK_ERROR(text) CCTK_VERROR("%s", text)
#define CCTK_PARAMWARN CCTK_ERROR
#define CCTK_VPARAMWARN CCTK_VERROR
#define CCTK_WARN(level, text) CCTK_VINFO("%s", text)
#define CCTK_VWARN(level, ...) CCTK_VINFO(__VA_ARGS__)

int CCTK_Equals(const char *left, const char *right);
int CCTK_IsThornActive(const char *thorn);
const void *CCTK_ParameterGet(const char *name, const char *thorn, int *type);
int CCTK_FirstVarIndex(const char *group);
int CCTK_NumVarsInGroup(const char *group);
int CCTK_TraverseString(const char *names, void (*visit)(int, const char *, void *), void *argument, int kind);
const char *CCTK_VarName(int variable);
void *CCTK_VarDataPtrI(const cGH *gh, int level, int variable);
#define CCTK_GroupIndex CCTK_FirstVarIndex
#define CCTK_VarIndex CCTK_FirstVarIndex
#define CCTK_ImpFromVarI(variable) "ADMBase"
#define CCTK_GroupTypeFromVarI(variable) CCTK_GF
#define CCTK_VarTypeI(variable) CCTK_VARIABLE_REAL
#define CCTK_ActiveTimeLevels(gh, group) 1
#define CCTK_ActiveTimeLevelsVI(gh, variable) 1
int Boundary_SelectGroupForBC(const cGH *gh, int faces, int width, int table, const char *group, const char *name);

#endif
