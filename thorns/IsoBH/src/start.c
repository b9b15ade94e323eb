/* Refuses parameters with which the run would start from other data than the user means. */

#include <cctk.h>
#include <cctk_Arguments.h>
#include <cctk_Parameters.h>

#include "thorn.h"

/* TmunuBase does not share this parameter. */
static int stress_energy_has_storage(void) {
  const CCTK_INT *storage =
      CCTK_ParameterGet("stress_energy_storage", "TmunuBase", NULL);
  return storage && *storage;
}

void IsoBH_Start(CCTK_ARGUMENTS) {
  DECLARE_CCTK_PARAMETERS;

  const int sets_metric = CCTK_Equals(initial_data, "IsoBH");
  const int sets_gauge =
      CCTK_Equals(initial_lapse, "IsoBH") || CCTK_Equals(initial_shift, "IsoBH");
  if ((sets_metric || sets_gauge) && !*parameter_file)
    CCTK_PARAMWARN("ADMBase asks IsoBH for data, so set IsoBH::parameter_file");
  if (*parameter_file && !sets_metric && !*filereader_ID_files)
    CCTK_PARAMWARN("IsoBH::parameter_file is set, but nothing loads its metric: "
                   "set ADMBase::initial_data = \"IsoBH\"");
  if (sets_metric && !CCTK_Equals(metric_type, "physical"))
    CCTK_PARAMWARN("IsoBH needs ADMBase::metric_type = \"physical\"");

  const int has_matter = *parameter_file && IsoBH_Open(parameter_file);
  const int keeps_matter = CCTK_Equals(matter, "files");
  if (keeps_matter && !*filereader_ID_files)
    CCTK_PARAMWARN("IsoBH::matter = \"files\" needs IO::filereader_ID_files");
  if ((keeps_matter || (has_matter && CCTK_Equals(matter, "parameter_file"))) &&
      !(stress_energy_has_storage() && stress_energy_at_RHS))
    CCTK_PARAMWARN("This spacetime has matter, without which it breaks the "
                   "constraints. Set TmunuBase::stress_energy_storage and "
                   "TmunuBase::stress_energy_at_RHS to yes, or, if another "
                   "thorn provides it, IsoBH::matter = \"none\"");
}
