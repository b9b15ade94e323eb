/* Chooses the source of the matter, and refuses parameters with which the run would start from
 * other data than the user means. */

#include <stddef.h>

#include <cctk.h>
#include <cctk_Arguments.h>
#include <cctk_Parameters.h>

#include "thorn.h"

/* A switch that its thorn does not share. */
static int is_on(const char *thorn, const char *name) {
  const CCTK_INT *value = CCTK_IsThornActive(thorn) ? CCTK_ParameterGet(name, thorn, NULL) : NULL;
  return value && *value;
}

struct search {
  int variable, is_found;
};

static void compare(int variable, const char *options, void *argument) {
  struct search *search = argument;
  search->is_found |= variable == search->variable;
}

/* Whether the file reader is asked for a variable by its name or its group's. */
static int is_read(const char *name) {
  DECLARE_CCTK_PARAMETERS;
  struct search search = {CCTK_VarIndex(name), 0};
  if (*filereader_ID_files && !CCTK_Equals(filereader_ID_vars, "all"))
    CCTK_TraverseString(filereader_ID_vars, compare, &search, CCTK_GROUP_OR_VAR);
  return search.is_found;
}

static int evolves(void) {
  DECLARE_CCTK_PARAMETERS;
  return !CCTK_Equals(evolution_method, "static") && !CCTK_Equals(evolution_method, "none");
}

static void check_spacetime(void) {
  DECLARE_CCTK_PARAMETERS;
  const int sets_metric = CCTK_Equals(initial_data, "IsoBH");
  const int sets_gauge =
      CCTK_Equals(initial_lapse, "IsoBH") || CCTK_Equals(initial_shift, "IsoBH");
  if ((sets_metric || sets_gauge) && !*parameter_file)
    CCTK_PARAMWARN("ADMBase asks IsoBH for data, so set IsoBH::parameter_file");
  if (*parameter_file && !sets_metric && !*filereader_ID_files)
    CCTK_PARAMWARN("IsoBH::parameter_file is set, but nothing loads its metric: "
                   "set ADMBase::initial_data = \"IsoBH\"");
  if ((sets_metric || file_spacing[0] > 0.0) && !CCTK_Equals(metric_type, "physical"))
    CCTK_PARAMWARN("IsoBH needs ADMBase::metric_type = \"physical\"");
  if ((CCTK_Equals(evolution_method, "Baikal") || CCTK_Equals(evolution_method, "BaikalVacuum")) &&
      (CCTK_Equals(initial_dtlapse, "none") || CCTK_Equals(initial_dtshift, "none")))
    CCTK_PARAMWARN("Baikal crashes unless ADMBase::initial_dtlapse and ADMBase::initial_dtshift "
                   "are \"zero\"");
}

static void check_maxwell(void) {
  DECLARE_CCTK_PARAMETERS;
  if (CCTK_GroupIndex(electric_field) < 0 || CCTK_NumVarsInGroup(electric_field) != 3)
    CCTK_VPARAMWARN("IsoBH::electric_field = \"%s\" is not a group of three variables, such as "
                    "ProcaBase::Ei", electric_field);
  if (!*parameter_file && !is_read("IsoBH::Ex"))
    CCTK_PARAMWARN("IsoBH::electric_field needs IsoBH::parameter_file, or files with that field. "
                   "Run isobh generate again with output.extra = [\"electric_field\"]");
}

/* Refuses a run that would not call the source, or not listen to it. */
static void check_coupling(int from_files) {
  DECLARE_CCTK_PARAMETERS;
  if (!is_on("TmunuBase", "stress_energy_storage") || !stress_energy_at_RHS)
    CCTK_PARAMWARN("This spacetime has matter, without which it breaks the "
                   "constraints. Set TmunuBase::stress_energy_storage and "
                   "TmunuBase::stress_energy_at_RHS to yes, or, if another "
                   "thorn provides it, IsoBH::matter = \"none\"");
  /* Until an evolution starts, the matter that was read serves. */
  if (from_files ? evolves() && !CCTK_IsThornActive("MoL") : !is_on("MoL", "set_ID_boundaries"))
    CCTK_PARAMWARN("The matter would never be added, or not before the first step: TmunuBase asks "
                   "for it in MoL_PostStep. Activate MoL, and leave MoL::set_ID_boundaries on");
  if (CCTK_Equals(evolution_method, "BaikalVacuum"))
    CCTK_PARAMWARN("BaikalVacuum would ignore the matter of this spacetime. Use Baikal or McLachlan");
}

static IsoBH_Source *choose_source(int from_files) {
  DECLARE_CCTK_PARAMETERS;
  const int without_charge = *electric_field != 0;
  if (!CCTK_Equals(matter_source, "fixed")) {
    if (!from_files)
      return IsoBH_ArealSource(without_charge);
    if (IsoBH_OpenTable(filereader_ID_dir, without_charge))
      return IsoBH_FromTable;
    if (CCTK_Equals(matter_source, "areal"))
      CCTK_VERROR("There is no isobh.matter in \"%s\"; copy it along with the data. isobh writes "
                  "it for one spherical hole. Of other data, vacuum evolves in any code, charge in "
                  "an Einstein-Maxwell code, and other matter is right on the first slice only. "
                  ISOBH_MATTER_ADVICE, filereader_ID_dir);
    CCTK_VWARN(CCTK_WARN_ALERT, "There is no isobh.matter in \"%s\", so the source is the fixed "
               "one. Run isobh generate again to get the areal one", filereader_ID_dir);
  }
  if (without_charge)
    CCTK_PARAMWARN("The fixed source cannot leave the charge out, so with IsoBH::electric_field it "
                   "would count twice. Use the areal source, or IsoBH::matter = \"none\"");
  CCTK_WARN(CCTK_WARN_ALERT,
            "The fixed source is right on the first slice only. Once the gauge moves the "
            "coordinates, the hole's area goes wrong by several per cent, at any resolution");
  return from_files ? IsoBH_FromKept : IsoBH_FixedSource();
}

void IsoBH_Start(CCTK_ARGUMENTS) {
  DECLARE_CCTK_PARAMETERS;

  check_spacetime();
  if (*electric_field)
    check_maxwell();

  const int has_matter = *parameter_file && IsoBH_Open(parameter_file);
  const int from_files = CCTK_Equals(matter, "files");
  if (from_files && !*filereader_ID_files)
    CCTK_PARAMWARN("IsoBH::matter = \"files\" needs IO::filereader_ID_files");
  if (from_files || (has_matter && CCTK_Equals(matter, "parameter_file"))) {
    check_coupling(from_files);
    IsoBH_source = choose_source(from_files);
  } else if (!CCTK_Equals(matter, "none") && is_read("TmunuBase::eTtt") &&
             (evolves() || (stress_energy_at_RHS && CCTK_IsThornActive("MoL")))) {
    CCTK_PARAMWARN("The files have matter, which this run would never add again. Set IsoBH::matter "
                   "= \"files\", or \"none\" if another thorn provides it");
  }
}
