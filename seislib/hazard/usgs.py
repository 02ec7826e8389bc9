"""The USGS's 2008 source model for the Western US, from its XML files."""

import gc
import hashlib
import json
import re
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any
from xml.etree import ElementTree
from xml.parsers.expat import ErrorString

import numpy as np

from seislib._arguments import Floats, choice, flag
from seislib._files import PathLike, note_read, read_bytes
from seislib.errors import InputError, excerpt
from seislib.hazard import scaling
from seislib.hazard.datasets import FOLDER, find_copy, published_files, usgs_model_folder
from seislib.hazard.faults import Fault, Interface, Surface
from seislib.hazard.grids import Grid, Style
from seislib.hazard.model import SourceModel
from seislib.hazard.recurrence import Recurrence, bell, seismic_moment

NAME = "the USGS 2008 Western US model"
# Farther east the Central and Eastern US model, which is separate, takes over.
BOUNDS = (-126.0, -111.0, 31.0, 49.5)
_MAX_BYTES = 100_000_000
_KINDS = ("Fault", "Grid", "Interface", "Slab")
_FLOATING = {"NSHM": "usgs", "STRIKE_ONLY": "strike", "ON": "free"}
_SCALINGS = {
    "NSHM_FAULT_CA_ELLB_WC94_AREA": scaling.california,
    "NSHM_FAULT_WC94_LENGTH": scaling.wells_coppersmith,
    "NSHM_SUB_GEOMAT_LENGTH": scaling.cascadia,
}
_ZONES = {
    "brawmap": "Brawley zone",
    "creepmap": "San Andreas creeping zone",
    "mendo": "Mendocino zone",
    "mojave": "Mojave shear zone",
    "sangorg": "San Gorgonio zone",
} | {f"shear{number}": f"Shear zone {number}" for number in range(1, 5)}
# What follows a fault's name to tell its segments, dips and alternatives apart.
_VARIANT = re.compile(r" : .*| \(\w\w? to \w\w?\)|(?: Connected)?(?: -)?(?: alt \d)?(?: [4-7][05])?$")

Attributes = dict[str, str]


def read_usgs_model(folder: PathLike | None = None, *, verify: bool = True) -> SourceModel:
    """The model in `folder`, which is "Western US" or holds it; by default the data set, downloaded on first use.

    Every file must be there and as published, unless `verify` is false.
    """
    root = usgs_model_folder() if folder is None else _root(folder)
    names = sorted(path.relative_to(root).as_posix() for kind in _KINDS for path in (root / kind).rglob("[!.]*.xml"))
    names += sorted(path.relative_to(root).as_posix() for path in root.rglob("config.json"))
    if flag("verify", verify) and (missing := sorted(published_files().keys() - set(names))):
        raise InputError(f"{root / missing[0]}: this file of the model is missing. Copy or download it again.")
    # Git on Windows changes line endings, which changes nothing else.
    contents = {name: read_bytes(root / name, limit=_MAX_BYTES, noted=False).replace(b"\r\n", b"\n") for name in names}
    sources: list[Surface | Grid] = []
    with _without_collector():
        for name, content in contents.items():
            if name.endswith(".xml") and Path(name).name != "gmm.xml":
                sources += _read_set(root, name, content, contents)
    digests = {name: hashlib.sha256(content).hexdigest() for name, content in sorted(contents.items())}
    for name, digest in digests.items() if verify else ():
        if name not in published_files():
            raise InputError(f"{root / name}: is no part of the published model, and would add to it. Move it out.")
        if digest != published_files()[name]:
            raise InputError(
                f"{root / name}: is damaged or edited; its SHA-256 is not the published file's. Get it again."
            )
    note_read(Path(FOLDER), hashlib.sha256("".join(f"{d}  {n}\n" for n, d in digests.items()).encode()).hexdigest())
    if not sources:
        raise InputError(f"{root}: holds no sources.")
    return SourceModel(sources, name=NAME, bounds=BOUNDS)


@contextmanager
def _without_collector() -> Iterator[None]:
    """Python's collector would spend a third of the time in searching the XML's elements, which hold no cycles."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


def _root(folder: PathLike) -> Path:
    if not isinstance(folder, str | Path) and not hasattr(folder, "__fspath__"):
        raise InputError(f"folder: expected a path, got {excerpt(folder)}.")
    if not Path(folder).is_dir():
        raise InputError(f"{folder}: no such folder.")
    if (root := find_copy(Path(folder))) is None:
        raise InputError(f"{folder}: holds no '{FOLDER}' folder with Fault and Grid in it.")
    return root


def _read_set(root: Path, name: str, content: bytes, contents: dict[str, bytes]) -> list[Surface | Grid]:
    where = str(root / name)
    if b"<!DOCTYPE" in content:
        raise InputError(f"{where}: has a document type, which no file of the model has.")
    try:
        element = ElementTree.fromstring(content)
    except ElementTree.ParseError as error:
        raise InputError(
            f"{where}, line {error.position[0]}: the file is damaged: {ErrorString(error.code)}."
        ) from None
    origin = Path(name).name.removesuffix(".xml")
    try:
        tag = choice("root element", element.tag, ("FaultSourceSet", "SubductionSourceSet", "GridSourceSet"))
        if tag == "GridSourceSet":
            return [_grid(element, origin, slab=name.startswith("Slab/"))]
        config, found = _config(name, contents), []
        for source in element.iter("Source"):
            where = f"{root / name}, source {excerpt(source.get('name'))}"
            found.append(_surface(element, source, origin, config))
        return list(found)
    except InputError as error:
        raise InputError(f"{where}: {error}") from None
    except KeyError as error:
        raise InputError(f"{where}: the file is damaged: {error.args[0]} is missing.") from None
    except (ValueError, TypeError, OverflowError) as error:
        raise InputError(f"{where}: the file is damaged: {str(error)[:100]}.") from None


def _config(name: str, contents: dict[str, bytes]) -> dict[str, Any]:
    """The model's options, with each folder's over those of the folder above."""
    options: dict[str, Any] = {}
    for folder in reversed(Path(name).parents):
        if (path := (folder / "config.json").as_posix()) in contents:
            try:
                options |= json.loads(contents[path])["model"]
            except (ValueError, KeyError, TypeError):
                raise InputError(f"{path}, which goes with it, is damaged.") from None
    return options


def _child(element: ElementTree.Element, path: str) -> ElementTree.Element:
    if (found := element.find(path)) is None:
        raise KeyError(path)
    return found


def _numbers(text: str | None) -> Floats:
    values = np.array((text or "").strip("[] \n").replace(",", " ").split(), dtype=float)
    if not np.isfinite(values).all():
        raise ValueError("a number is not finite")
    return values


def _templates(element: ElementTree.Element) -> dict[str, Attributes]:
    return defaultdict(dict, {mfd.attrib["type"]: mfd.attrib for mfd in element.iterfind("Settings/DefaultMfds/*")})


def _bin_centres(mfd: Attributes, shift: float = 0) -> Floats:
    smallest, step = float(mfd["mMin"]), float(mfd["dMag"])
    if not 0.001 <= step <= 1 or not 0 < smallest <= float(mfd["mMax"]) + step < 11:
        raise ValueError("mMin, mMax and dMag make no range of magnitudes")
    return smallest + step * np.arange(int((float(mfd["mMax"]) + shift - smallest) / step + 1.4))


def _branches(mfd: Attributes, element: ElementTree.Element) -> Iterator[tuple[Floats, Floats]]:
    """Magnitudes and rates on each branch of a fault's magnitude uncertainty."""
    epistemic, aleatory = (element.find(f"Settings/MagUncertainty/{kind}") for kind in ("Epistemic", "Aleatory"))
    is_single = choice("type", mfd["type"], ("SINGLE", "GR")) == "SINGLE"
    largest, shifts = float(mfd["m" if is_single else "mMax"]), [(0.0, 1.0)]
    if epistemic is not None:
        deltas, weights = (_numbers(epistemic.attrib[name]).tolist() for name in ("deltas", "weights"))
        if largest + deltas[0] >= float(epistemic.attrib["cutoff"]) or (is_single and mfd["floats"] != "true"):
            shifts = list(zip(deltas, weights, strict=True))
        else:
            aleatory = None
    if is_single:
        moment = float(mfd["rate"]) * seismic_moment(largest)
    else:
        centres = _bin_centres(mfd)
        moment = (10 ** (float(mfd["a"]) - float(mfd["b"]) * centres) * seismic_moment(centres)).sum()
    for shift, weight in shifts:
        if not is_single:
            magnitudes = _bin_centres(mfd, shift)
            shares = 10 ** (-float(mfd["b"]) * magnitudes)
        elif aleatory is None:
            magnitudes, shares = np.array([largest + shift]), np.ones(1)
        else:
            magnitudes, shares = bell(
                largest + shift, float(aleatory.attrib["sigma"]), min(int(aleatory.attrib["count"]), 101)
            )
        if not magnitudes.size:  # the branch ends below the smallest magnitude, and the USGS drops it
            continue
        keeps_count = is_single and aleatory is not None and aleatory.attrib["moBalance"] != "true"
        released = seismic_moment(largest + shift) if keeps_count else (shares * seismic_moment(magnitudes)).sum()
        yield magnitudes, shares * (weight * moment / released)


def _recurrence(element: ElementTree.Element, source: ElementTree.Element) -> Recurrence:
    templates, magnitudes, rates, floating, centres = _templates(element), [], [], [], []
    _child(source, "IncrementalMfd")
    for given in source.iterfind("IncrementalMfd"):
        mfd = templates[given.attrib["type"]] | given.attrib
        floats = mfd["type"] == "GR" or mfd["floats"] == "true"
        for sizes, often in _branches(mfd, element):
            magnitudes.append(sizes)
            rates.append(often * (float(mfd["weight"]) * float(element.attrib["weight"])))
            floating += [floats] * sizes.size
        if mfd["type"] == "SINGLE" and float(mfd["rate"]) > 0:
            centres.append(float(mfd["m"]))
    return Recurrence(
        np.concatenate(magnitudes), np.concatenate(rates), floating=floating, characteristic=max(centres, default=None)
    )


def _surface(element: ElementTree.Element, source: ElementTree.Element, origin: str, config: dict[str, Any]) -> Surface:
    geometry, name = _child(source, "Geometry"), source.attrib["name"]
    rake = float(geometry.attrib["rake"])
    relation = _child(element, "Settings/SourceProperties").attrib["ruptureScaling"]
    shared: dict[str, Any] = {
        "name": name,
        "origin": origin,
        "recurrence": _recurrence(element, source),
        "mechanism": "reverse" if 45 <= rake <= 135 else "normal" if -135 <= rake <= -45 else "strike_slip",
        "scaling": _SCALINGS[choice("ruptureScaling", relation, _SCALINGS)],
        "floating": _FLOATING[choice("ruptureFloating", config["ruptureFloating"], _FLOATING)],
        "spacing": 1000 * float(config["surfaceSpacing"]),
    }

    def edge(tag: str) -> Floats:
        return _numbers(_child(geometry, tag).text).reshape(-1, 3) * (1, 1, 1000)

    if element.tag == "SubductionSourceSet":
        return Interface(upper=edge("Trace"), lower=edge("LowerTrace"), fault_class="A", **shared)
    return Fault(
        trace=edge("Trace")[:, :2],
        dip=float(geometry.attrib["dip"]),
        top=1000 * float(geometry.attrib["depth"]),
        width=1000 * float(geometry.attrib["width"]),
        fault_class="A" if origin.startswith("aFault") else "B",
        group=_VARIANT.sub("", name),
        **shared,
    )


def _node_rates(element: ElementTree.Element, nodes: list[ElementTree.Element]) -> tuple[Floats, Floats]:
    """Magnitudes, and rates as [node, magnitude]. Nodes that differ only in their rates are read together."""
    alike: dict[tuple[tuple[str, str], ...], list[tuple[int, str]]] = defaultdict(list)
    for index, node in enumerate(nodes):
        given = node.attrib
        own = given.pop("a") if given["type"] == "GR" else given.pop("rates")
        alike[tuple(given.items())].append((index, own))
    blocks = []
    for shared, members in alike.items():
        mfd = _templates(element)[dict(shared)["type"]] | dict(shared)
        rows, texts = zip(*members, strict=True)
        values = _numbers(" ".join(text.strip("[]") for text in texts)).reshape(len(rows), -1)
        if choice("type", mfd["type"], ("GR", "INCR")) == "GR":
            magnitudes = _bin_centres(mfd)
            values = values * 10 ** (-float(mfd["b"]) * magnitudes)
        else:
            magnitudes = _numbers(mfd["mags"])
        if values.shape[1] != magnitudes.size or values.min(initial=0) < 0:
            raise ValueError("a node's rates are negative, or do not match its magnitudes")
        blocks.append((rows, magnitudes.round(6), values * float(mfd["weight"])))
    every = np.unique(np.concatenate([magnitudes for _, magnitudes, _ in blocks]))
    rates = np.zeros((len(nodes), every.size))
    for rows, magnitudes, values in blocks:
        rates[np.ix_(rows, np.searchsorted(every, magnitudes))] = values
    return every, rates


def _grid(element: ElementTree.Element, origin: str, *, slab: bool) -> Grid:
    nodes, properties = list(_child(element, "Nodes")), _child(element, "Settings/SourceProperties").attrib
    lon, lat, _ = _numbers(" ".join(node.text or "" for node in nodes)).reshape(len(nodes), 3).T.copy()
    magnitudes, rates = _node_rates(element, nodes)
    depths = tuple(
        (
            float(limit),
            tuple((1000 * top, weight) for top, weight in _numbers(tops.replace(":", " ")).reshape(-1, 2).tolist()),
        )
        for limit, tops in re.findall(r"([\d.]+)::\[([^\]]*)\]", properties["magDepthMap"])
    )
    mechanisms = {
        kind.lower(): float(share)
        for kind, share in re.findall(r"(STRIKE_SLIP|NORMAL|REVERSE):([\d.]+)", properties["focalMechMap"])
    }
    if not depths or depths[-1][0] <= magnitudes.max() or abs(sum(mechanisms.values()) - 1) > 1e-3:
        raise ValueError("magDepthMap or focalMechMap leaves earthquakes out")
    strike = None if properties["strike"] == "NaN" else float(properties["strike"])
    return Grid(
        name=origin,
        group=_ZONES.get(origin, "Deep slab seismicity" if slab else "Background seismicity"),
        origin=origin,
        regime="slab" if slab else "crustal",
        lon=lon,
        lat=lat,
        magnitudes=magnitudes,
        rates=rates * float(element.attrib["weight"]),
        mechanisms=mechanisms,
        style=Style(depths, 1000 * float(properties["maxDepth"]), strike, ring=100.0 if slab else 1000.0),
    )
