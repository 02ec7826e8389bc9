"""What an analysis of a building returns. Level 0 is the base slab, and the roof is the last."""

from dataclasses import dataclass

import numpy as np

from seislib._arguments import Floats


@dataclass(frozen=True, eq=False, kw_only=True)
class Peaks:
    """Peak sizes by level, over every time step. In two directions they are of the vector.

    `displacement` (m) and `relative_acceleration` (m/s²) are relative to the ground, and `total_acceleration`
    includes the ground's. `floor_force` (N) is mass times total acceleration. `storey_shear` (N) is what acts
    just below a level, so at level 0 it is the isolators' force. `drift` (m) has one value a storey.

    `time_step` is in s. `change` is the largest relative change of a peak when the step was last halved, and
    `converged` says that it was within the tolerance. Both are None if the step was prescribed.
    """

    displacement: Floats
    drift: Floats
    relative_acceleration: Floats
    total_acceleration: Floats
    floor_force: Floats
    storey_shear: Floats
    time_step: float
    change: float | None
    converged: bool | None

    @property
    def isolator_displacement(self) -> float:
        """m."""
        return float(self.displacement[0])

    @property
    def base_shear(self) -> float:
        """The force in the isolators, N."""
        return float(self.storey_shear[0])


@dataclass(frozen=True, eq=False, kw_only=True)
class Energy:
    """Energies by time, J, for motion relative to the ground.

    `input` is the work of the ground's inertia forces. `strain` and `damping` are the superstructure's, and
    `isolator` is all the work done on the isolators. AMA-BI balances its rigid mass only.
    """

    input: Floats
    kinetic: Floats
    strain: Floats
    damping: Floats
    isolator: Floats

    @property
    def imbalance(self) -> float:
        """The largest gap between the input and the sum of the rest, over the largest input."""
        gap = self.input - self.kinetic - self.strain - self.damping - self.isolator
        return float(np.abs(gap).max() / (np.abs(self.input).max() or 1))


@dataclass(frozen=True, eq=False, kw_only=True)
class BuildingResponse:
    """Histories as [level, time], with the meanings and units of `Peaks`; `time` is in s.

    In two directions each has a first axis of two more. Read peaks from `peaks`, which saw every step.
    """

    time: Floats
    displacement: Floats
    drift: Floats
    relative_acceleration: Floats
    total_acceleration: Floats
    floor_force: Floats
    storey_shear: Floats
    energy: Energy
    peaks: Peaks

    @property
    def isolator_displacement(self) -> Floats:
        """By time, m."""
        return self.displacement[..., 0, :]

    @property
    def isolator_force(self) -> Floats:
        """By time, N, with the sign of the displacement that it resists."""
        return self.storey_shear[..., 0, :]
