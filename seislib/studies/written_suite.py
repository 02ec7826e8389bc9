"""A suite of time histories as files, and the checks on what those files hold."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from seislib._lazy import lazy
from seislib._sheets import csv_bytes
from seislib.motions import Candidate, Criteria, Fit, SuiteScaling, scale_suite, spectral_fit
from seislib.motions.matching import FINAL_DISPLACEMENT, FINAL_VELOCITY, MEAN_SHARE, STEPS_A_PERIOD
from seislib.motions.selection import CORRELATION_LIMIT, POOR_SHAPE
from seislib.motions.suites import DesignSet
from seislib.provisions import Provision
from seislib.records import Record, significant_duration
from seislib.records.formats.common import Options
from seislib.records.processing import correlation, integrate, residual_motion, subdivide
from seislib.records.reading import parse_records
from seislib.records.writing import ENDINGS, record_text
from seislib.spectra import Spectrum
from seislib.studies._record_lists import MANIFEST, MANIFEST_VERSION
from seislib.units import G

_MEMO = "TM 2.9.6 §6.3.1.2"
_LABELS = {
    "none": ("Horizontal 1", "Horizontal 2"),
    "fault": ("Fault normal", "Fault parallel"),
    "principal": ("Major axis", "Minor axis"),
}
Row = dict[str, Any]


@dataclass(frozen=True, kw_only=True, eq=False)
class Brief:
    """What is asked of a suite. Periods are in s. Without a `tolerance` it is only scaled."""

    targets: Mapping[str, Spectrum]
    design: Spectrum
    criteria: Criteria
    rotation: str
    period: float | None
    band: tuple[float, float]
    srss_band: tuple[float, float]
    srss_ratio: float
    tolerance: float | None

    @property
    def labels(self) -> dict[str, str]:
        """The components' names in print."""
        return dict(zip(("h1", "h2", "vertical"), (*_LABELS[self.rotation], "Vertical"), strict=True))

    def wishes(self, far: tuple[str, float], fast: tuple[str, float]) -> str:
        """The criteria in words. `far` and `fast` are a unit, and its factor from m or m/s."""
        c = self.criteria
        ranges = {
            "magnitude": (c.magnitudes, "", 1),
            "distance": (c.distances, *far),
            "Vs30": (c.vs30s, *fast),
            "duration": (c.durations, "s", 1),
        }
        parts = [
            f"{name} {float(f'{ends[0] * per:.3g}'):g} to {float(f'{ends[1] * per:.3g}'):g} {unit}".strip()
            for name, (ends, unit, per) in ranges.items()
            if ends
        ]
        parts += [f"{' or '.join(c.mechanisms or ()).replace('_', '-')} faulting"] * bool(c.mechanisms)
        parts += [f"{'a' if c.pulse else 'no'} pulse"] * (c.pulse is not None)
        return (
            f"Wanted: {''.join(f'{part}; ' for part in parts)}usable to {self.band[1]:g} s. Limits: a scale factor "
            "from "
            f"{c.scales[0]:g} to {c.scales[1]:g}, and {c.per_event} from one earthquake."
        )


class Check(NamedTuple):
    """It passes if `demand` is at most `limit`."""

    label: str
    demand: float
    limit: float
    unit: str
    clause: str


@dataclass(frozen=True, kw_only=True, eq=False)
class WrittenSuite:
    """Everything here is worked out from the text of the files, and not from the numbers that went into them."""

    brief: Brief
    candidates: list[Candidate]
    sets: list[DesignSet]

    @lazy
    def _texts(self) -> dict[str, str]:
        return {
            f"set{number}_{part}{ending}": record_text(
                Record(record.acceleration, record.dt, units="m/s2", name=self._title(one, part)), form
            )
            for number, one in enumerate(self.sets, 1)
            for part, record in one.records.items()
            for form, ending in ENDINGS.items()
        }

    def _title(self, one: DesignSet, part: str) -> str:
        return (
            f"{'Matched' if self.brief.tolerance else 'Scaled'}, {self.brief.labels[part].lower()}, from "
            f"{one.station.name}"
        )

    def _read(self, stem: str) -> Record:
        (record,) = parse_records(self._texts[f"{stem}.AT2"], Options(f"{stem}.AT2", None, None, None))
        column = np.array(self._texts[f"{stem}.txt"].split(), float)
        times, values = (
            np.array(self._texts[f"{stem}.csv"].partition("\n")[2].replace(",", " ").split(), float).reshape(-1, 2).T
        )
        if not (
            np.array_equal(G * column, record.acceleration)
            and np.array_equal(values, column)
            and np.allclose(times, record.time)
        ):
            raise RuntimeError(f"The three files of {stem} do not hold the same record.")
        return record

    @lazy
    def records(self) -> list[dict[str, Record]]:
        """By set and component, as read back."""
        return [
            {part: self._read(f"set{number}_{part}") for part in one.records} for number, one in enumerate(self.sets, 1)
        ]

    def fit(self, record: Record, part: str) -> Fit:
        fine = subdivide(record, longest_step=self.brief.band[0] / STEPS_A_PERIOD)
        return spectral_fit(fine, self.brief.targets[part], band=self.brief.band)

    @lazy
    def srss(self) -> SuiteScaling:
        pairs = [(found["h1"], found["h2"]) for found in self.records]
        return scale_suite(pairs, self.brief.design, band=self.brief.srss_band, ratio=self.brief.srss_ratio)

    @lazy
    def _set_checks(self) -> list[list[Check]]:
        """The same checks for each set."""
        checks, tolerance = [], self.brief.tolerance
        for found in self.records:
            velocity, displacement = np.max([residual_motion(record) for record in found.values()], axis=0)
            own = []
            if tolerance:
                fits = [self.fit(record, part) for part, record in found.items()]
                own.append(
                    Check("Largest misfit", 100 * max(fit.largest for fit in fits), 100 * tolerance, "%", "This report")
                )
                own.append(
                    Check(
                        "Mean misfit",
                        100 * max(fit.mean for fit in fits),
                        100 * MEAN_SHARE * tolerance,
                        "%",
                        "This report",
                    )
                )
            own.append(
                Check(
                    "Correlation of the horizontals",
                    abs(correlation(found["h1"], found["h2"])),
                    CORRELATION_LIMIT,
                    "",
                    _MEMO,
                )
            )
            # Rounded, since what is left is the files' last digit.
            own.append(
                Check("Final velocity, of the peak", round(100 * velocity, 3), 100 * FINAL_VELOCITY, "%", "This report")
            )
            own.append(
                Check(
                    "Final displacement, of the peak",
                    round(100 * displacement, 3),
                    100 * FINAL_DISPLACEMENT,
                    "%",
                    "This report",
                )
            )
            checks.append(own)
        return checks

    @lazy
    def checks(self) -> list[Check]:
        """Each for the worst set. Those on the selection are listed only where they fail."""
        criteria, scales = (
            self.brief.criteria,
            [scale for one in self.sets for scale in (one.scales["h1"], one.scales["h2"])],
        )
        if self.brief.tolerance:  # the limit is on the pair, and matching then scales each component
            scales = [one.scale or 1 for one in self.candidates if one.chosen]
        events = Counter(one.station.event.casefold() for one in self.sets if one.station.event)
        selection = [
            Check("Sets, needed against provided", 3, len(self.sets), "", _MEMO),
            Check(
                "Sets without a vertical",
                sum(criteria.vertical and "vertical" not in one.records for one in self.sets),
                0,
                "",
                _MEMO,
            ),
            Check("Largest scale factor", max(scales), criteria.scales[1], "", "This report"),
            Check("Least scale factor, allowed against used", criteria.scales[0], min(scales), "", "This report"),
            Check("Sets from one earthquake", max(events.values(), default=1), criteria.per_event, "", "This report"),
        ]
        return [
            Check("SRSS, required over provided", self.srss.shortfall(1), 1, "", "ASCE 7-05 §16.1.3"),
            *(max(alike, key=lambda check: check.demand) for alike in zip(*self._set_checks, strict=True)),
            *(check for check in selection if check.demand > check.limit),
        ]

    @lazy
    def faults(self) -> list[str]:
        """For each set, the checks that it fails, in words."""
        return [
            ", ".join(check.label.split(",")[0].lower() for check in own if check.demand > check.limit)
            for own in self._set_checks
        ]

    @property
    def warnings(self) -> list[str]:
        chosen = [one for one in self.candidates if one.chosen]
        found = [
            f"Set {number} must not be used as it is. It fails on {faults}."
            for number, faults in enumerate(self.faults, 1)
            if faults
        ]
        misses = Counter(miss for one in chosen for miss in one.misses)
        if misses:
            listed = ", ".join(f"{miss} in {count}" for miss, count in misses.most_common())
            found.append(f"The catalogue is a poor fit. Its best {len(chosen)} sets fall short on {listed}.")
        return found + [doubt for one in chosen for doubt in one.station.doubts()]

    @property
    def files(self) -> dict[str, bytes]:
        """By name, with the manifest."""
        rows: list[Row] = []
        shortfall = ["the suite fails the SRSS rule"] * (self.srss.shortfall(1) > 1)
        for number, (one, found, faults) in enumerate(zip(self.sets, self.records, self.faults, strict=True), 1):
            station, problems = one.station, [f"fails on {faults}"] * bool(faults) + shortfall
            row: Row = {"name": f"Set {number}, from {station.name}"[:190], "event": station.event}
            row |= {part: f"set{number}_{part}.AT2" if part in found else None for part in self.brief.labels}
            row |= {"units": "g", "step (s)": found["h1"].dt, "samples": found["h1"].acceleration.size}
            row |= {"up step (s)": found["vertical"].dt if "vertical" in found else None, "axes": self.brief.rotation}
            row |= {
                "magnitude": station.magnitude,
                "distance (km)": station.distance and round(station.distance / 1000, 3),
            }
            row |= {
                "method": "matched" if self.brief.tolerance else "scaled",
                "from (s)": self.brief.band[0],
                "to (s)": self.brief.band[1],
            }
            row |= {
                "prepared": "yes",
                "remark": "; ".join(problems) + "." * bool(problems),
                "format_version": MANIFEST_VERSION,
            }
            rows.append(row)
        manifest = csv_bytes([rows[0], *(row.values() for row in rows)])
        return {name: text.encode() for name, text in self._texts.items()} | {MANIFEST: manifest}

    def selection_rows(self, far: tuple[str, float], fast: tuple[str, float]) -> list[Row]:
        """Every candidate, and why it was or was not chosen."""
        rows = []
        for rank, one in enumerate(self.candidates, 1):
            station, against = one.station, ", ".join((*one.breaches, *one.misses))
            why = f"Falls short on {against}" if against else "Meets every criterion"
            if not one.chosen:
                why = f"Unusable: {one.unusable}" if one.unusable else why if against else "Others have a better shape"
            row: Row = {"Set": rank if one.chosen else None, "Record": station.name, "M": station.magnitude}
            row |= {
                f"R ({far[0]})": station.distance and station.distance * far[1],
                f"Vs30 ({fast[0]})": station.vs30 and round(station.vs30 * fast[1]),
            }
            row |= {
                "Fault": station.mechanism and station.mechanism.replace("_", "-") + ", pulse" * bool(station.pulse),
                "Usable to (s)": station.usable_period,
            }
            rows.append(
                row | {"Duration (s)": one.duration, "Scale": one.scale, "Shape error": one.shape_error, "Why": why}
            )
        return rows

    def component_rows(self, small: tuple[str, float]) -> list[Row]:
        """Each component against its target and its scaled seed. `small` is a unit of length, and its factor."""
        rows = []
        for number, (one, found) in enumerate(zip(self.sets, self.records, strict=True), 1):
            for part, record in found.items():
                fit, seed = self.fit(record, part), one.seeds[part]
                before, after = integrate(seed)[0], integrate(record)[0]
                row: Row = {"Set": number, "Component": self.brief.labels[part], "Scale": one.scales[part]}
                row |= {
                    "Largest misfit (%)": 100 * fit.largest,
                    "Mean misfit (%)": 100 * fit.mean,
                    "PGA (g)": record.pga / G,
                }
                row |= {
                    f"Seed's PGV ({small[0]}/s)": np.abs(before).max() * small[1],
                    f"PGV ({small[0]}/s)": np.abs(after).max() * small[1],
                }
                row |= {"Seed's duration (s)": significant_duration(seed), "Duration (s)": significant_duration(record)}
                rows.append(
                    row | {"Likeness": correlation(*(Record(v, record.dt, units="m/s2") for v in (before, after)))}
                )
        return rows

    def set_rows(self) -> list[Row]:
        chosen = [one for one in self.candidates if one.chosen]
        return [
            {
                "Set": number,
                "Turned by (°)": candidate.angle,
                "Step (s)": found["h1"].dt,
                "Length (s)": found["h1"].duration,
            }
            | {
                "Seed's correlation": correlation(one.seeds["h1"], one.seeds["h2"]),
                "Correlation": correlation(found["h1"], found["h2"]),
            }
            | {"Share of h1 taken from h2": one.unmixed or None, "Result": f"FAIL: {faults}" if faults else "pass"}
            for number, (candidate, one, found, faults) in enumerate(
                zip(chosen, self.sets, self.records, self.faults, strict=True), 1
            )
        ]

    @property
    def provisions(self) -> list[Provision]:
        found = [
            Provision(
                "Time histories: three or seven sets, time-domain methods only, correlation at most 0.30",
                "checked",
                _MEMO,
            ),
            Provision(
                f"The mean SRSS of the horizontals is at least {self.brief.srss_ratio:g} times the target; in ASCE "
                "7-05 "
                "that is 0.9 × 1.3, from 0.2 T to 1.5 T",
                "recalled",
                "The standard's text was not available",
            ),
            Provision(
                "Records rank by limits broken, then criteria missed, then spectral shape. The limits on misfit, scale "
                f"and final motion, and {POOR_SHAPE:g} for a poor shape, are this report's",
                "assumed",
                "The memo sets no numbers",
            ),
        ]
        if self.brief.tolerance:
            found.append(
                Provision("The wavelet of Al Atik and Abrahamson (2010)", "checked", "The authors' program, RspMatch")
            )
            reason = "One wavelet a peak leaves ripples between the periods that it matches"
            found.append(
                Provision(
                    "Wavelets are sized by damped least squares, with copies 2, 4 and 7 cycles before each peak",
                    "assumed",
                    reason,
                )
            )
        if self.brief.rotation == "fault":
            reason = "Confirm them; the packaged El Centro record of 1940 is given the strike of 1979"
            found.append(Provision("Azimuths and strikes are the catalogue's", "assumed", reason))
        if self.brief.rotation == "principal":
            found.append(
                Provision(
                    "The minor axis is at right angles to the major",
                    "assumed",
                    "The memo's, of least displacement, need not be",
                )
            )
        return found
