"""Faults: their surfaces as meshes, and the part of the mesh that each earthquake breaks."""

import math
from collections import defaultdict
from dataclasses import dataclass, field
from typing import ClassVar, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from seislib._arguments import Floats, choice, instance, number
from seislib._lazy import lazy
from seislib.errors import InputError, excerpt
from seislib.hazard import _geodesy as geodesy
from seislib.hazard._distances import window_geometry
from seislib.hazard._ruptures import COLUMNS, GEOMETRY, MECHANISMS, Ruptures
from seislib.hazard.recurrence import Recurrence
from seislib.hazard.scaling import Scaling, california, cascadia

MAX_NODES = 2_000_000
MAX_RUPTURES = 5_000_000  # of one source
_RAREST = 1e-14  # events a year
_DEEPEST = 60_000.0  # m


class Mesh(NamedTuple):
    """Nodes as [row down the dip, column along the strike], and the steps between them in m."""

    lon: Floats
    lat: Floats
    depth: Floats
    along_step: float
    down_step: float
    dip: float


class _Plan(NamedTuple):
    """Windows slide along the strike; each rupture is one position of one of them."""

    windows: NDArray[np.int64]  # first row, rows, columns
    position: NDArray[np.int64]
    magnitude: Floats
    rate: Floats


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Surface:
    """What crustal faults and subduction interfaces share."""

    regime: ClassVar[str] = "crustal"

    name: str
    recurrence: Recurrence
    fault_class: str = "B"
    group: str = ""
    origin: str = ""

    mechanism: str
    scaling: Scaling
    floating: str
    spacing: float
    trace: Floats = field(init=False)

    def _check(self) -> None:
        for name in ("name", "group", "origin"):
            instance(name, getattr(self, name), str)
        instance("recurrence", self.recurrence, Recurrence)
        choice("fault_class", self.fault_class, "AB")
        choice("mechanism", self.mechanism, MECHANISMS)
        choice("floating", self.floating, ("usgs", "strike", "free"))
        number("spacing", self.spacing, 10, 20_000, "m")
        if not callable(self.scaling):
            raise InputError(f"scaling: expected a function, got {excerpt(self.scaling)}.")
        vars(self)["group"] = self.group or self.name

    def __repr__(self) -> str:
        return f"{type(self).__name__}({self.name!r})"

    @lazy
    def mesh(self) -> Mesh:
        raise NotImplementedError

    @property
    def spread(self) -> float:
        """How far, in m, the surface may lie from its trace in plan."""
        raise NotImplementedError

    def nearest_point(self, lon: float, lat: float) -> tuple[float, float]:
        """The node of the top edge that is nearest to a place."""
        at = geodesy.distance(self.mesh.lon[0], self.mesh.lat[0], lon, lat).argmin()
        return float(self.mesh.lon[0, at]), float(self.mesh.lat[0, at])

    def ruptures(self, lon: float, lat: float, *, reach: float, source: int) -> Ruptures:
        """Every rupture as seen from a place, or none if the whole surface is more than `reach` m from it in plan."""
        return self._seen(self._plan, lon, lat, reach, source)

    def whole_rupture(self, lon: float, lat: float, *, reach: float, magnitude: float) -> Ruptures:
        """As `ruptures`, for the whole surface alone."""
        plan = _Plan(np.array([(0, *self.mesh.lon.shape)]), np.zeros(1, np.int64), np.array([magnitude]), np.ones(1))
        return self._seen(plan, lon, lat, reach, 0)

    def _seen(self, plan: _Plan, lon: float, lat: float, reach: float, source: int) -> Ruptures:
        mesh = self.mesh
        geometry = window_geometry(*mesh, plan.windows, lon, lat, float(reach))
        if not geometry.size:
            return Ruptures.of(0)
        table = np.empty((len(COLUMNS), plan.rate.size))
        table[1 : 1 + len(GEOMETRY)] = geometry[:, plan.position]
        seen = Ruptures(table)
        seen.rate[:], seen.magnitude[:], seen.dip[:] = plan.rate, plan.magnitude, mesh.dip
        seen.mechanism[:], seen.source[:] = MECHANISMS[self.mechanism], source
        return seen

    def _windows(self, magnitude: float, floats: bool) -> list[tuple[int, int, int]]:
        mesh = self.mesh
        rows, columns = mesh.lon.shape
        if not floats:
            return [(0, rows, columns)]
        offsets = [0.0]
        if self.floating == "usgs" and mesh.depth[0, 0] <= 1000:  # smaller earthquakes also start 2, 4 and 6 km down
            count = 1 if magnitude > 7 else 2 if magnitude > 6.75 else 3 if magnitude > 6.5 else 4
            offsets = [2000 * step / math.sin(math.radians(mesh.dip)) for step in range(count)]
        windows = []
        for offset in offsets:
            if (first := round(offset / mesh.down_step)) >= rows - 1:
                break
            length, width = self.scaling(magnitude, (rows - 1) * mesh.down_step - offset)
            tall = rows if self.floating == "strike" else min(max(round(width / mesh.down_step + 1), 2), rows - first)
            long = min(max(round(length / mesh.along_step + 1), 2), columns)
            starts = range(rows - tall + 1) if self.floating == "free" else [first]
            windows += [(start, tall, long) for start in starts]
        return windows

    @lazy
    def _plan(self) -> _Plan:
        totals: dict[tuple[float, bool], float] = defaultdict(float)
        given = self.recurrence
        for magnitude, floats, rate in zip(
            *(a.tolist() for a in (given.magnitudes, given.floating, given.rates)), strict=True
        ):
            totals[round(magnitude, 9), floats] += rate
        columns, positions, count = self.mesh.lon.shape[1], 0, 0
        spans: dict[tuple[int, int, int], range] = {}
        taken, magnitudes, rates = [], [], []
        for (magnitude, floats), rate in totals.items():
            if rate < _RAREST:
                continue
            windows = self._windows(magnitude, floats)
            for window in windows:
                if window not in spans:
                    spans[window] = range(positions, positions := positions + columns - window[2] + 1)
            if (count := count + sum(len(spans[window]) for window in windows)) > MAX_RUPTURES:
                raise InputError(f"{self.name}: has more than {MAX_RUPTURES:,} ruptures; give it a wider spacing.")
            taken.append([position for window in windows for position in spans[window]])
            magnitudes.append(magnitude), rates.append(rate / len(taken[-1]))  # type: ignore[func-returns-value]
        each = [len(places) for places in taken]
        return _Plan(
            np.array(list(spans), np.int64).reshape(-1, 3),
            np.array([position for places in taken for position in places], np.int64),
            np.repeat(np.array(magnitudes), each),
            np.repeat(np.array(rates), each),
        )


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Fault(Surface):
    """A crustal fault.

    `trace` is its top edge, as rows of longitude and latitude, at depth `top` in m. It dips by `dip` degrees to
    the right of the direction from the first point to the last, for `width` m. `mechanism` is strike_slip, reverse
    or normal, and `fault_class` is A or B. Results by source add up the sources of one `group`, by default the name.

    `scaling` gives a floating rupture's length and width from its magnitude and the width available, in m.
    `floating` says where it may lie: "usgs" as in the 2008 maps, "strike" at full width, or "free" at any depth.
    Ruptures step by `spacing` m, and distances are to nodes that far apart.
    """

    trace: Floats
    dip: float
    width: float
    top: float = 0.0
    mechanism: str = "strike_slip"
    scaling: Scaling = california
    floating: str = "usgs"
    spacing: float = 1000.0

    def __post_init__(self) -> None:
        self._check()
        vars(self).update(
            trace=geodesy.vertices("trace", self.trace, fewest=2),
            dip=number("dip", self.dip, 5, 90, "degrees"),
            top=number("top", self.top, 0, _DEEPEST, "m"),
            width=number("width", self.width, 500, 200_000, "m"),
        )
        if (self.trace[0] == self.trace[-1]).all():
            raise InputError("trace: ends where it starts, so the fault has no strike.")
        if (bottom := self.top + self.width * math.sin(math.radians(self.dip))) > _DEEPEST:
            raise InputError(f"width: takes the fault {bottom / 1000:.0f} km deep, below any crust. Check the units.")

    @property
    def length(self) -> float:
        """Along the trace, in m."""
        return float(geodesy.chainage(self.trace)[-1])

    @property
    def spread(self) -> float:
        return self.width * math.cos(math.radians(self.dip))

    @lazy
    def mesh(self) -> Mesh:
        length = self.length
        columns, rows = (math.ceil(size / self.spacing - 1e-9) + 1 for size in (length, self.width))
        if rows * columns > MAX_NODES:
            raise InputError(f"{self.name}: has more than {MAX_NODES:,} nodes; give it a wider spacing.")
        top = geodesy.along(self.trace, np.linspace(0, length, columns))
        down, dip = np.linspace(0, self.width, rows)[:, np.newaxis], math.radians(self.dip)
        lon, lat = geodesy.moved(
            *top, geodesy.arc_and_azimuth(self.trace[0], self.trace[-1])[1] + 90, down * math.cos(dip)
        )
        depth = np.repeat(self.top + down * math.sin(dip), columns, axis=1)
        return Mesh(lon, lat, depth, length / (columns - 1), self.width / (rows - 1), self.dip)


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Interface(Surface):
    """A subduction interface between two edges, each as rows of longitude, latitude and depth in m."""

    regime: ClassVar[str] = "interface"

    upper: ArrayLike
    lower: ArrayLike
    mechanism: str = "reverse"
    scaling: Scaling = cascadia
    floating: str = "strike"
    spacing: float = 5000.0
    edges: tuple[Floats, Floats] = field(init=False)

    def __post_init__(self) -> None:
        self._check()
        upper, lower = (geodesy.vertices(name, getattr(self, name), fewest=2, columns=3) for name in ("upper", "lower"))
        if not 0 <= upper[:, 2].min() <= upper[:, 2].max() < lower[:, 2].min():
            raise InputError("lower: must lie deeper than the upper edge, which must be below ground.")
        vars(self).update(edges=(upper, lower), trace=upper[:, :2])

    @property
    def spread(self) -> float:
        upper, lower = self.edges
        return float(geodesy.distance(lower[:, :1], lower[:, 1:2], upper[:, 0], upper[:, 1]).min(axis=1).max())

    @lazy
    def mesh(self) -> Mesh:
        chainages = [geodesy.chainage(edge) for edge in self.edges]
        share = np.linspace(0, 1, max(round((chainages[0][-1] + chainages[1][-1]) / 2 / self.spacing), 1) + 1)
        upper, lower = (
            np.column_stack((*geodesy.along(edge, share * ends[-1]), np.interp(share * ends[-1], ends, edge[:, 2])))
            for edge, ends in zip(self.edges, chainages, strict=True)
        )
        (run, azimuth), drop = geodesy.arc_and_azimuth(upper, lower), lower[:, 2] - upper[:, 2]
        down = np.linspace(0, 1, max(round(np.hypot(run, drop).mean() / self.spacing), 1) + 1)[:, np.newaxis]
        lon, lat = geodesy.moved(upper[:, 0], upper[:, 1], azimuth, down * run)
        dip = float(np.degrees(np.arctan2(drop, run))[[0, -1]].mean())
        return Mesh(lon, lat, upper[:, 2] + down * drop, float(self.spacing), float(self.spacing), dip)
