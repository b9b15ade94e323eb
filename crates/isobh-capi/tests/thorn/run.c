/* Calls the thorn's routines as Cactus would. Each argument is `name=value`: a parameter, or one of
 *
 *     files=PARFILE    the data that the file reader loads
 *     expect=PARFILE   the hole whose matter the run has to end with, in another gauge
 *     inactive=THORN   off=SWITCH   overwrite=yes */

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include <isobh.h>

#include "cctk.h"

typedef void Routine(CCTK_ARGUMENTS);
Routine IsoBH_Start, IsoBH_SetMetric, IsoBH_SetLapse, IsoBH_SetShift, IsoBH_PrepareRead, IsoBH_CheckRead,
    IsoBH_KeepMatter, IsoBH_SetMaxwell, IsoBH_NoteMetric, IsoBH_CheckMetric, IsoBH_AddMatter, IsoBH_Close;

#define DEFINE(name) CCTK_REAL *name = (CCTK_REAL[POINTS]){0};
GRID_FUNCTIONS(DEFINE)
#define ADDRESS(name) &name,
static CCTK_REAL **const variables[] = {GRID_FUNCTIONS(ADDRESS)};
#define NAME(name) #name,
static const char *const names[] = {GRID_FUNCTIONS(NAME)};
static const struct { const char *name; int first, count; } GROUPS[] = {
    {"ADMBase::metric", 0, 6},  {"ADMBase::curv", 6, 6}, {"ADMBase::lapse", 12, 1}, {"ADMBase::shift", 13, 3},
    {"TmunuBase::eTtt", 16, 1}, {"IsoBH::Ex", 26, 3},    {"Maxwell::E", 29, 3},     {NULL, -1, -1}};

#define OPTIONS(X) STRING_PARAMETERS(X) X(files, "") X(expect, "") X(inactive, "") X(off, "") X(overwrite, "")
#define DEFINE_STRING(name, value) const char *name = value;
OPTIONS(DEFINE_STRING)
CCTK_INT stress_energy_at_RHS;
CCTK_REAL file_origin[3] = {-2, -1, -1}, file_spacing[3] = {1, 1, 1};

#define PRINT(format)                                                                          \
  va_list arguments;                                                                           \
  va_start(arguments, format);                                                                 \
  vfprintf(stderr, format, arguments);                                                         \
  va_end(arguments)

void CCTK_VINFO(const char *format, ...) { PRINT(format); }

void CCTK_VERROR(const char *format, ...) {
  PRINT(format);
  exit(1);
}

int CCTK_Equals(const char *left, const char *right) { return strcasecmp(left, right) == 0; }
int CCTK_IsThornActive(const char *thorn) { return !CCTK_Equals(thorn, inactive); }

const void *CCTK_ParameterGet(const char *name, const char *thorn, int *type) {
  static const CCTK_INT STATES[] = {1, 0};
  return STATES + CCTK_Equals(name, off);
}

static int find(const char *group) {
  int n = 0;
  while (GROUPS[n].name && !CCTK_Equals(GROUPS[n].name, group))
    ++n;
  return n;
}

int CCTK_FirstVarIndex(const char *group) { return GROUPS[find(group)].first; }
int CCTK_NumVarsInGroup(const char *group) { return GROUPS[find(group)].count; }
const char *CCTK_VarName(int variable) { return names[variable]; }
void *CCTK_VarDataPtrI(const cGH *gh, int level, int variable) { return *variables[variable]; }

int CCTK_TraverseString(const char *list, void (*visit)(int, const char *, void *), void *argument, int kind) {
  for (int n = 0; GROUPS[n].name; ++n)
    for (int k = 0; k < GROUPS[n].count && strstr(list, GROUPS[n].name); ++k)
      visit(GROUPS[n].first + k, NULL, argument);
  return 0;
}

int Boundary_SelectGroupForBC(const cGH *gh, int faces, int width, int table, const char *group, const char *name) {
  return 0;
}

static void read_files(void) {
  isobh_data *data = isobh_open(files);
  for (int n = 0; data && n < 29; ++n) {
    const int field = n < 26 ? n : ISOBH_EX + n - 26;
    isobh_evaluate(data, POINTS, x, y, z, 1, &field, variables[n]);
  }
  isobh_close(data);
}

/* Stands for an evolution: every component of the metric, the curvature and the gauge changes. */
static void move_on(void) {
  for (int point = 0; point < POINTS; ++point) {
    const double size = gxx[point];
    for (int n = 0; n < 16; ++n)
      (*variables[n])[point] += (n < 12 ? size : 1) * (n == 12 ? 0.3 : 0.1 * sin(point + 2.3 * n));
  }
}

/* Holds T_munu to the library's T^munu, with its indices lowered here. */
static void check_matter(void) {
  static const int INDEX[4][4] = {{0, 1, 2, 3}, {1, 4, 5, 6}, {2, 5, 7, 8}, {3, 6, 8, 9}};
  isobh_data *data = isobh_open(expect);
  isobh_matter *source = isobh_matter_open(data, *electric_field ? ISOBH_WITHOUT_CHARGE : ISOBH_ALL_MATTER);
  const double *center = isobh_matter_hole(source)->center;
  CCTK_LOOP3_ALL(Check, NULL, i, j, k) {
    const int point = CCTK_GFINDEX3D(NULL, i, j, k);
    const double offset[] = {x[point] - center[0], y[point] - center[1], z[point] - center[2]};
    const double *offsets[] = {offset, offset + 1, offset + 2}, *in[16];
    double upper[10], *out[10], g[4][4] = {{-alp[point] * alp[point]}}, size = 0, error = 0;
    for (int n = 0; n < 16; ++n)
      in[n] = *variables[n] + point, out[n % 10] = upper + n % 10;
    if (isobh_matter_stress_energy(source, 1, offsets, in, in + 6, in + 12, out))
      CCTK_ERROR(isobh_last_error());
    for (int a = 1; a < 4; ++a)
      for (int b = 1; b < 4; ++b) {
        g[a][b] = *in[INDEX[a][b] - 4];
        g[a][0] = g[0][a] += g[a][b] * *in[12 + b];
        g[0][0] += g[a][b] * *in[12 + a] * *in[12 + b];
      }
    for (int pair = 0; pair < 16; ++pair) {
      double lower = 0;
      for (int other = 0; other < 16; ++other)
        lower += g[pair / 4][other / 4] * g[pair % 4][other % 4] * upper[INDEX[other / 4][other % 4]];
      size += fabs(lower);
      error += fabs((*variables[16 + INDEX[pair / 4][pair % 4]])[point] - lower);
    }
    if (!(error <= 1e-12 * size))
      CCTK_VERROR("The matter is wrong by %g of %g", error, size);
  }
  isobh_matter_close(source);
  isobh_close(data);
}

int main(int count, char **arguments) {
  for (int n = 1; n < count; ++n) {
#define SET(name, value) if (!strncmp(arguments[n], #name "=", sizeof #name)) name = arguments[n] + sizeof #name;
    OPTIONS(SET)
  }
  stress_energy_at_RHS = !CCTK_Equals(off, "stress_energy_at_RHS");
  for (int point = 0; point < POINTS; ++point)
    x[point] = point % 7 - 2, y[point] = point / 7 % 4 - 1, z[point] = point / 28 - 1;
  cGH gh = {{1, 1, 1}};

  IsoBH_Start(&gh);
  if (*filereader_ID_files) {
    IsoBH_PrepareRead(&gh), read_files(), IsoBH_CheckRead(&gh), IsoBH_KeepMatter(&gh);
  } else {
    IsoBH_SetMetric(&gh), IsoBH_SetLapse(&gh), IsoBH_SetShift(&gh);
  }
  IsoBH_NoteMetric(&gh);
  IsoBH_SetMaxwell(&gh);
  kxy[8] += *overwrite ? 1e-6 : 0;
  IsoBH_CheckMetric(&gh);

  const int at = CCTK_GFINDEX3D(&gh, 4, 3, 2);
  const double first = eTtt[at];
  for (int n = 16; n < 26; ++n)
    memset(*variables[n], 0, POINTS * sizeof **variables[n]);
  if (*expect)
    move_on();
  IsoBH_AddMatter(&gh);
  if (*expect)
    check_matter();
  /* At (2, 2, 1): T_tt as it was read and as it was added, and E^x. */
  printf("%.17g %.17g %.17g\n", first, eTtt[at], maxwell_x[at]);
  IsoBH_Close(&gh);
  return 0;
}
