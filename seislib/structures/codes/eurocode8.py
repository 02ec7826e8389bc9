"""The simplified method of Eurocode 8 part 4 for tanks (Malhotra, Wenk and Wieland 2000)."""

from seislib._arguments import instance
from seislib.provisions import Provision
from seislib.spectra import Spectrum
from seislib.spectra.damping import damping_factor
from seislib.structures.tank import Tank, TankActions, actions_of, effects

__all__ = ["PROVISIONS", "tank_actions"]

_UNSEEN = "The standard's text was not available"
PROVISIONS = {
    "periods": Provision(
        "Eurocode 8-4: the periods, and the base shear as an absolute sum", "checked", "A published tank example"
    ),
    "table": Provision(
        "Eurocode 8-4: the table, but for hi/H",
        "checked",
        "Ci against a public program, the rest against potential flow",
    ),
    "heights": Provision(
        "Eurocode 8-4: hi/H for H/R of 1 or more, and the form of the overturning moments",
        "recalled",
        "A rigid tank gives heights up to 6 % lower",
    ),
    "damping": Provision("Eurocode 8-4: 2 % damping for a steel tank, and 0.5 % for sloshing", "recalled", _UNSEEN),
    "wave": Provision(
        "The wave is 0.837 R times the sloshing acceleration in g",
        "derived",
        "Potential flow. As recalled, Eurocode 8 has 0.84 and Malhotra et al. have 1.0",
    ),
    "stresses": Provision(
        "Membrane stresses at the foot of the wall", "derived", "A thin tube, under the pressures on a rigid wall"
    ),
}


def tank_actions(
    tank: Tank,
    spectrum: Spectrum,
    *,
    impulsive_damping: float = 0.02,
    sloshing_damping: float = 0.005,
    damping_rule: str | None = "eurocode8",
) -> TankActions[float]:
    """The elastic actions, as the sum of the impulsive and convective peaks.

    `damping_rule` brings the `spectrum` to the two dampings, which are fractions. With None it is used as it is.
    """
    instance("tank", tank, Tank)
    instance("spectrum", spectrum, Spectrum)
    parts = []
    for mode, damping, with_shell in (
        (tank.impulsive, impulsive_damping, True),
        (tank.convective, sloshing_damping, False),
    ):
        acceleration = spectrum.psa_at([mode.period])[0]
        if damping_rule is not None:
            acceleration *= damping_factor(damping, rule=damping_rule) / damping_factor(
                spectrum.damping, rule=damping_rule
            )
        parts.append(acceleration * effects(tank, mode, with_shell=with_shell))
    return actions_of(tank, (parts[0] + parts[1]).tolist())
