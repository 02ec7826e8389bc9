"""Ruptures as one site sees them, in a table."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from seislib._arguments import Floats
from seislib._jit import kernel
from seislib.hazard.gmpe.common import Inputs
from seislib.hazard.site import Site

MECHANISMS = {"strike_slip": 0, "reverse": 1, "normal": 2}
# `along` places the site from the start of the top edge, as `rx` does across it.
# `source` numbers the source's group.
GEOMETRY = ("rrup", "rjb", "rx", "ztor", "along", "length", "width")
COLUMNS = ("rate", *GEOMETRY, "magnitude", "dip", "mechanism", "source")
_POOLED_BEYOND = 60_000.0  # m; neither hanging wall nor directivity reaches this far
_POOL_SPAN = 0.02  # of the distance
_FIRST_SHARED = COLUMNS.index("length")


class _Column:
    def __set_name__(self, owner: type, name: str) -> None:
        self.index = COLUMNS.index(name)

    def __get__(self, ruptures: "Ruptures", owner: type) -> Floats:
        return ruptures.table[self.index]


@dataclass(frozen=True, eq=False)
class Ruptures:
    """`table` is [column, rupture], in m, degrees and events a year."""

    table: Floats

    rate, magnitude, dip, mechanism, source = _Column(), _Column(), _Column(), _Column(), _Column()
    rrup, rjb, rx, ztor = _Column(), _Column(), _Column(), _Column()
    along, length, width = _Column(), _Column(), _Column()

    @classmethod
    def of(cls, count: int, **columns: Any) -> "Ruptures":
        """Columns that are left out are zero."""
        table = np.zeros((len(COLUMNS), count))
        for name, values in columns.items():
            table[COLUMNS.index(name)] = values
        return cls(table)

    @classmethod
    def joined(cls, parts: Sequence["Ruptures"]) -> "Ruptures":
        return cls(np.concatenate([part.table for part in parts], axis=1)) if parts else cls.of(0)

    def __len__(self) -> int:
        return self.table.shape[1]

    def __getitem__(self, index: Any) -> "Ruptures":
        return Ruptures(np.ascontiguousarray(self.table[:, index]))

    def pieces(self, size: int) -> Iterator["Ruptures"]:
        return (self[start : start + size] for start in range(0, len(self), size))

    def pooled(self) -> "Ruptures":
        """With each run of distant ruptures that differ only a little in distance made one, at their mean."""
        return Ruptures(_pool(self.table))

    def inputs(self, site: Site) -> Inputs:
        """For the ground-motion models, at a site that has its basin depths."""
        assert site.z1 is not None and site.z2p5 is not None
        return Inputs(
            m=self.magnitude,
            **{name: getattr(self, name) / 1000 for name in ("rrup", "rjb", "rx", "ztor", "width")},
            dip=self.dip,
            reverse=(self.mechanism == MECHANISMS["reverse"]).astype(float),
            normal=(self.mechanism == MECHANISMS["normal"]).astype(float),
            vs30=site.vs30,
            vs30_measured=site.vs30_measured,
            z1_m=site.z1,
            z2p5=site.z2p5 / 1000,
        )


@kernel
def _pool(table: Floats) -> Floats:
    rate, rrup, rjb, rx, ztor = table[0], table[1], table[2], table[3], table[4]
    pooled = np.empty_like(table)
    count = first = 0
    for i in range(rate.size):
        joins = count > 0 and min(rjb[i], rjb[first]) > _POOLED_BEYOND and (rx[i] < 0) == (rx[first] < 0)
        joins = joins and abs(rrup[i] - rrup[first]) < _POOL_SPAN * rrup[first] and abs(ztor[i] - ztor[first]) < 100
        for column in range(_FIRST_SHARED, len(table)):
            joins = joins and table[column, i] == table[column, first]
        if joins:
            pooled[0, count - 1] += rate[i]
            share = rate[i] / pooled[0, count - 1]
            for column in range(1, _FIRST_SHARED):
                pooled[column, count - 1] += share * (table[column, i] - pooled[column, count - 1])
        else:
            for column in range(len(table)):
                pooled[column, count] = table[column, i]
            count, first = count + 1, i
    return pooled[:, :count]
