"""Writes NRPy's BSSN equations as C, for one radial row of a spherical spacetime.

    python equations.py FOLDER

The gauge is 1+log with the Gamma-driver, and the differences are of fourth order.
"""

import re
import sys
from functools import cache
from pathlib import Path

import nrpy.params as par
import sympy as sp
from nrpy.c_codegen import c_codegen
from nrpy.equations.general_relativity.BSSN_constraints import BSSN_constraints
from nrpy.equations.general_relativity.BSSN_gauge_RHSs import BSSN_gauge_RHSs
from nrpy.equations.general_relativity.BSSN_RHSs import BSSN_RHSs

COORDINATES = "SinhSpherical"
EQUATIONS = COORDINATES + "_rfm_precompute_T4munu"

# What evolve.c calls each right-hand side. Symmetry gives the other components.
EVOLVED = {
    "a_rhsDD00": "ADD00GF",
    "a_rhsDD11": "ADD11GF",
    "h_rhsDD00": "HDD00GF",
    "h_rhsDD11": "HDD11GF",
    "cf_rhs": "CFGF",
    "trK_rhs": "TRKGF",
    "alpha_rhs": "ALPHAGF",
    "lambda_rhsU0": "LAMBDAU0GF",
    "vet_rhsU0": "VETU0GF",
    "bet_rhsU0": "BETU0GF",
}

# The row lies on the x axis, and NRPy wants T^{mu nu} in the basis of its own coordinates.
RHO, SLOPE = sp.symbols("f0_of_xx0 f0_of_xx0__D0", real=True)
TT, TX, XX, YY = sp.symbols("T_tt T_tx T_xx T_yy", real=True)
ON_THE_AXIS = {
    "f1_of_xx1": 1,
    "f1_of_xx1__D1": 0,
    "f1_of_xx1__DD11": -1,
    "T4UU00": TT,
    "T4UU01": TX / SLOPE,
    "T4UU11": XX / SLOPE**2,
    "T4UU22": YY / RHO**2,
    "T4UU33": YY / RHO**2,
}


def spherical_symbol(symbol: sp.Symbol) -> sp.Expr:
    """NRPy's rescaled components do not depend on the angles, and most of them vanish."""
    if symbol.name in ON_THE_AXIS or symbol.name.startswith("T4UU"):
        return sp.sympify(ON_THE_AXIS.get(symbol.name, 0))
    field = re.fullmatch(r"((?:[ah]DD|\w+U|cf|trK|alpha)(?:_d[a-zD]+)?)(\d*)", symbol.name)
    if not field:
        return symbol
    stem, indices = field.groups()
    if stem[1:3] == "DD" and indices[:2] in ("11", "22"):
        others, indices = indices[2:], "11" + indices[2:]
    else:
        others = indices
    return sp.S.Zero if others.strip("0") else sp.Symbol(stem + indices, real=True)


@cache
def spherical(expression: sp.Expr) -> sp.Expr:
    """An expression in spherical symmetry. The cache visits each shared subexpression once."""
    if expression.is_Symbol:
        return spherical_symbol(expression)
    if expression.is_Atom:
        return expression
    return expression.func(*map(spherical, expression.args))


def kernel(outputs: dict[str, sp.Expr]) -> str:
    """C statements that difference the fields at one point, and set each output."""
    shift = [sp.Symbol("vetU0", real=True), sp.S.Zero, sp.S.Zero]
    expressions = [spherical(expression) for expression in outputs.values()]
    return c_codegen(expressions, list(outputs), enable_fd_codegen=True, upwind_control_vec=shift)


def main(folder: Path) -> None:
    par.set_parval_from_str("Infrastructure", "BHaH")
    par.set_parval_from_str("fd_order", 4)
    par.set_parval_from_str("EvolvedConformalFactor_cf", "W")
    rates = dict(BSSN_RHSs[EQUATIONS].BSSN_RHSs_varname_to_expr_dict)
    rates["alpha_rhs"], shift, driver = BSSN_gauge_RHSs(
        CoordSystem=COORDINATES,
        enable_rfm_precompute=True,
        enable_T4munu=True,
        LapseEvolutionOption="OnePlusLog",
        ShiftEvolutionOption="GammaDriving2ndOrder_Covariant",
    )
    rates["vet_rhsU0"], rates["bet_rhsU0"] = shift[0], driver[0]
    outputs = {f"rates[{field}][i0]": rates[name] for name, field in EVOLVED.items()}
    (folder / "rates.h").write_text(kernel(outputs))
    (folder / "constraint.h").write_text(kernel({"hamiltonian": BSSN_constraints[EQUATIONS].H}))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
