"""An IsolatedBuilding with stiffness-proportional damping, modelled in OpenSeesPy. The tests use it too."""

import ctypes
import tempfile
from importlib.util import find_spec
from pathlib import Path

import numpy as np

from seislib.structures import BoucWen, FrictionPendulum
from seislib.units import G

# The Linux wheel carries these libraries, but does not tell the loader where they are.
if wheel := find_spec("openseespylinux"):
    for name in ("libquadmath.so.0", "libgfortran.so.4", "libgomp.so.1", "libblas.so.3", "liblapack.so.3"):
        if (library := Path(wheel.origin).parent / "lib" / name).exists():
            ctypes.CDLL(str(library))

import openseespy.opensees as ops

GROUND, BASE = 1000, 0
_RIGID = 1e14  # N/m


def _bearing(building, spherical: bool) -> None:
    """OpenSees's own bearing elements, which couple the two directions."""
    isolator, weight = building.isolator, building.mass * G
    ops.uniaxialMaterial("Elastic", GROUND, _RIGID)
    rest = ["-P", GROUND, "-T", GROUND, "-My", GROUND, "-Mz", GROUND, "-orient", 0, 0, 1, 1, 0, 0]
    if isinstance(isolator, FrictionPendulum):
        ops.frictionModel("VelDependent", 1, isolator.slow_friction, isolator.friction, isolator.rate)
        initial = isolator.friction * weight / isolator.yield_displacement
        if spherical:
            ops.element("singleFPBearing", GROUND, GROUND, BASE, 1, isolator.radius, initial, *rest, "-iter", 100, 1e-4)
        else:
            ops.element("flatSliderBearing", GROUND, GROUND, BASE, 1, initial, *rest, "-iter", 100, 1e-4)
            ops.uniaxialMaterial("Elastic", GROUND + 1, weight / isolator.radius)
            ops.element("zeroLength", GROUND + 1, GROUND, BASE, "-mat", GROUND + 1, GROUND + 1, "-dir", 1, 2)
        ops.timeSeries("Constant", 9)
        ops.pattern("Plain", 9, 9)
        ops.load(BASE, 0, 0, -weight, 0, 0, 0)
        return
    initial = isolator.post_yield_stiffness + isolator.strength / isolator.yield_displacement
    shape = [initial, isolator.strength, isolator.post_yield_stiffness / initial, 0.0, 2.0]
    if isinstance(isolator, BoucWen):
        ops.element("elastomericBearingBoucWen", GROUND, GROUND, BASE, *shape, 2.0, 0.5, 0.5, *rest)
    else:
        ops.element("elastomericBearingPlasticity", GROUND, GROUND, BASE, *shape, *rest)


def _spring(isolator) -> None:
    """A bilinear spring, the cheapest model of one direction."""
    initial = isolator.post_yield_stiffness + isolator.strength / isolator.yield_displacement
    ops.uniaxialMaterial(
        "Steel01", GROUND, initial * isolator.yield_displacement, initial, isolator.post_yield_stiffness / initial
    )
    ops.element("zeroLength", GROUND, GROUND, BASE, "-mat", GROUND, "-dir", 1)


def run(building, records, time_step: float, *, spherical: bool = False) -> np.ndarray:
    """Displacement (m) at the records' samples, as [direction, base or roof, time].

    One record takes a bilinear isolator; two take any bearing. `spherical` uses the full geometry of a pendulum.
    """
    directions, roof = list(range(1, len(records) + 1)), building.floor_masses.size
    dimensions, freedoms = (1, 1) if len(records) == 1 else (3, 6)
    ops.wipe()
    ops.model("basic", "-ndm", dimensions, "-ndf", freedoms)
    ops.node(GROUND, *[0.0] * dimensions)
    ops.fix(GROUND, *[1] * freedoms)
    for level, mass in enumerate(building.masses):
        ops.node(level, *[0.0] * dimensions)
        ops.mass(level, *[mass, mass, 0, 0, 0, 0][:freedoms])
        if dimensions == 3:
            ops.fix(level, 0, 0, int(level != BASE), 1, 1, 1)
    dashpot_per_spring = building.damping * building.fixed_base_periods[0] / np.pi
    for storey, stiffness in enumerate(building.storey_stiffnesses, 1):
        ops.uniaxialMaterial("Elastic", storey, stiffness, dashpot_per_spring * stiffness)
        ops.element("zeroLength", storey, storey - 1, storey, "-mat", *[storey] * len(records), "-dir", *directions)
    _spring(building.isolator) if dimensions == 1 else _bearing(building, spherical)
    for direction, record in zip(directions, records, strict=True):
        ops.timeSeries("Path", direction, "-dt", record.dt, "-values", *record.acceleration.tolist())
        ops.pattern("UniformExcitation", direction, direction, "-accel", direction)

    ops.constraints("Plain")
    ops.numberer("Plain")
    ops.system("ProfileSPD" if dimensions == 1 else "BandGeneral")
    ops.test("NormDispIncr", 1e-8, 100)
    ops.algorithm("Newton")
    ops.integrator("Newmark", 0.5, 0.25)
    ops.analysis("Transient")
    divisions = round(records[0].dt / time_step)
    with tempfile.TemporaryDirectory() as scratch:
        output = Path(scratch) / "displacement.bin"
        ops.recorder("Node", "-binary", str(output), "-node", BASE, roof, "-dof", *directions, "disp")
        failed = ops.analyze((records[0].acceleration.size - 1) * divisions, time_step)
        ops.wipe()
        if failed:
            raise RuntimeError("OpenSees did not converge")
        rows = np.fromfile(output, [("values", "f8", (2, len(records))), ("newline", "u1")])["values"]
    return np.pad(rows[divisions - 1 :: divisions].T, ((0, 0), (0, 0), (1, 0)))


def oscillator_ductility(record, period: float, strength: float, hardening: float) -> float:
    """Of a unit mass on a bilinear spring that yields at `strength` N, at 5 % damping."""
    omega, parts = 2 * np.pi / period, int(np.ceil(200 * record.dt / period))
    ops.wipe()
    ops.model("basic", "-ndm", 1, "-ndf", 1)
    ops.node(1, 0), ops.node(2, 0), ops.fix(1, 1), ops.mass(2, 1.0)
    ops.uniaxialMaterial("Steel01", 1, float(strength), omega**2, float(hardening))
    ops.element("zeroLength", 1, 1, 2, "-mat", 1, "-dir", 1)
    ops.rayleigh(0.1 * omega, 0, 0, 0)
    ops.timeSeries("Path", 1, "-dt", record.dt, "-values", *record.acceleration)
    ops.pattern("UniformExcitation", 1, 1, "-accel", 1)
    ops.constraints("Plain"), ops.numberer("Plain"), ops.system("BandGeneral"), ops.test("NormDispIncr", 1e-12, 30)
    ops.algorithm("Newton"), ops.integrator("Newmark", 0.5, 0.25), ops.analysis("Transient")
    peak = 0.0
    for _ in range((record.acceleration.size - 1) * parts):
        if ops.analyze(1, record.dt / parts):
            raise RuntimeError("OpenSees did not converge.")
        peak = max(peak, abs(ops.nodeDisp(2, 1)))
    return peak * omega**2 / strength
