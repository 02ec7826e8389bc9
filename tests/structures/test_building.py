from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import integrate, linalg, signal
from support import noise

from seislib import InputError, Record
from seislib.spectra import response_history
from seislib.structures import Bilinear, BoucWen, FrictionPendulum, IsolatedBuilding, Linear, _analysis, design_map
from seislib.units import G

MASS = 7e5
LEAD = {"period": 2.5, "strength_ratio": 0.04, "yield_displacement": 0.005}
ISOLATORS = {
    "linear": Linear.sized(MASS, period=2.5, damping=0.15),
    "bilinear": Bilinear.sized(MASS, **LEAD),
    "bouc_wen": BoucWen.sized(MASS, **LEAD),
    "friction": FrictionPendulum.sized(period=2.5, friction=0.06, slow_friction=0.02, rate=30),
}
BUILDING = IsolatedBuilding(
    base_mass=2e5, floor_masses=[2e5, 1.8e5, 1.2e5], storey_stiffnesses=[4e8, 3e8, 2e8], isolator=ISOLATORS["bilinear"]
)
QUANTITIES = ("displacement", "drift", "relative_acceleration", "total_acceleration", "floor_force", "storey_shear")
any_isolator = st.sampled_from(list(ISOLATORS.values()))


def shake(seed, samples=300):
    return Record(3 * noise(seed, samples, 0.02).acceleration, 0.02, units="m/s2")


def chain(springs):
    stretch = np.eye(len(springs)) - np.eye(len(springs), k=-1)
    return stretch.T @ np.diag(springs) @ stretch


def assert_close(found, expected, share):
    assert_allclose(found, expected, atol=share * np.abs(expected).max(), rtol=0)


@pytest.mark.parametrize("damping_model", ["modal", "stiffness"])
def test_a_linear_building_equals_its_state_space_solution(damping_model):
    isolator, record = ISOLATORS["linear"], shake(1)
    model, floors, springs = (
        replace(BUILDING, isolator=isolator, damping_model=damping_model),
        BUILDING.floor_masses,
        BUILDING.storey_stiffnesses,
    )
    squares, shapes = linalg.eigh(chain(springs), np.diag(floors))
    weighted = floors[:, np.newaxis] * shapes
    upper = (
        weighted * (0.1 * np.sqrt(squares)) @ weighted.T
        if damping_model == "modal"
        else 0.1 / np.sqrt(squares[0]) * chain(springs)
    )
    relative = np.column_stack([-np.ones(3), np.eye(3)])
    dashpots = relative.T @ upper @ relative + np.diag([isolator.damping_coefficient, 0, 0, 0])
    pull = -np.hstack([chain([isolator.stiffness, *springs]), dashpots]) / model.masses[:, np.newaxis]
    system = (
        np.vstack([np.eye(4, 8, 4), pull]),
        np.repeat([[0], [-1]], 4, axis=0),
        np.vstack([np.eye(4, 8), pull]),
        np.zeros((8, 1)),
    )
    displacement, total = np.split(signal.lsim(system, record.acceleration, record.time)[1].T, 2)

    found = model.response_history(record, time_step=2e-4)
    assert_close(found.displacement, displacement, 1e-5)
    assert_close(found.drift, np.diff(displacement, axis=0), 1e-4)
    assert_close(found.total_acceleration, total, 1e-4)
    assert_close(found.relative_acceleration, total - record.acceleration, 1e-4)
    assert_close(found.storey_shear, -np.cumsum((model.masses[:, np.newaxis] * total)[::-1], axis=0)[::-1], 1e-4)


def test_a_fixed_storey_is_the_oscillator():
    record = Record(1 + shake(2).acceleration, 0.02, units="m/s2")  # does not start from zero
    one = replace(BUILDING, floor_masses=[1e5], storey_stiffnesses=[1e8]).with_fixed_base_period(0.4)
    found, exact = (
        one.response_history(record, method="fixed_base", time_step=2e-4),
        response_history(record, period=0.4),
    )
    assert_close(found.displacement, [0 * exact.time, exact.displacement], 1e-4)
    assert_close(found.total_acceleration, [record.acceleration, exact.total_acceleration], 1e-4)


@pytest.mark.parametrize("kind", ["bouc_wen", "friction"])
def test_two_directions_equal_the_differential_equations(kind):
    """A rigid mass, with each law written out for a general-purpose solver."""
    isolator, pair = ISOLATORS[kind], (shake(3, 100), shake(4, 100))
    time = pair[0].time

    def rates(t, state):
        x, v, z = state.reshape(3, 2)
        if kind == "bouc_wen":
            strength, flow = 0.04 * G, v - z * np.sum(np.abs(v * z) + v * z) / 2
        else:  # a steep power stands for the yield surface
            strength, flow = G * (0.06 - 0.04 * np.exp(-30 * np.hypot(*v))), v - z * max(z @ v, 0) * (z @ z) ** 100
        ground = [np.interp(t, time, one.acceleration) for one in pair]
        return np.r_[v, -((2 * np.pi / 2.5) ** 2) * x - strength * z - ground, flow / isolator.yield_displacement]

    with np.errstate(over="ignore", invalid="ignore"):
        exact = integrate.solve_ivp(
            rates, time[[0, -1]], np.zeros(6), "LSODA", t_eval=time, rtol=1e-7, atol=1e-9, max_step=0.002
        )
    rigid = replace(BUILDING, isolator=isolator).with_fixed_base_period(0.001)
    assert_close(rigid.response_history(*pair, time_step=1e-4).isolator_displacement, exact.y[:2], 1e-3)


def test_a_sudden_load_stops_where_the_work_balances():
    load, strength, stiffness, yielding = 0.1 * G, 0.04 * G, (2 * np.pi / 2.5) ** 2, 0.005  # for a unit mass
    reach = np.roots([stiffness / 2, strength - load, -strength * yielding / 2]).max()
    peaks = BUILDING.with_fixed_base_period(0.001).peaks(Record(np.full(200, 0.1), 0.01, units="g"), time_step=1e-3)
    assert_allclose(
        [peaks.isolator_displacement, peaks.base_shear / MASS], [reach, strength + stiffness * reach], rtol=1e-4
    )


@given(st.integers(0, 999), any_isolator, st.booleans())
def test_energy_balances_and_peaks_bound_the_histories(seed, isolator, biaxial):
    found = replace(BUILDING, isolator=isolator).response_history(
        shake(seed), shake(seed + 1) if biaxial else None, time_step=0.001, outputs_per_sample=20
    )
    assert found.energy.imbalance < 2e-3
    assert (np.diff(found.energy.damping) >= 0).all()
    for quantity in QUANTITIES:
        sizes = np.hypot(*getattr(found, quantity)) if biaxial else np.abs(getattr(found, quantity))
        assert_allclose(getattr(found.peaks, quantity), sizes.max(axis=1), rtol=1e-9)
    assert_close(found.isolator_force, -found.floor_force.sum(axis=-2), 1e-6)


def test_a_coarse_step_shows_in_the_energy_balance():
    coarse, fine = (BUILDING.response_history(shake(1), time_step=step).energy.imbalance for step in (0.02, 0.002))
    assert coarse > 30 * fine


@given(st.integers(0, 999), st.sampled_from(["linear", "bilinear", "friction"]), st.floats(0, 6.3))
def test_shaking_along_any_line_is_one_direction(seed, kind, angle):
    model, record = replace(BUILDING, isolator=ISOLATORS[kind]), shake(seed)
    pair = (Record(share * record.acceleration, record.dt, units="m/s2") for share in (np.cos(angle), np.sin(angle)))
    both, one = model.peaks(*pair, time_step=0.002), model.peaks(record, time_step=0.002)
    assert_allclose(both.displacement, one.displacement, rtol=1e-5)


@pytest.mark.parametrize("isolator", ISOLATORS.values(), ids=ISOLATORS)
def test_the_chosen_step_is_within_its_tolerance(isolator):
    model = replace(BUILDING, isolator=isolator)
    chosen, fine = model.peaks(shake(5)), model.peaks(shake(5), time_step=2e-5)
    assert (chosen.converged, fine.converged) == (True, None)
    for quantity in QUANTITIES:
        assert_allclose(getattr(chosen, quantity), getattr(fine, quantity), rtol=0.005)


def test_non_convergence_is_flagged_or_refused(monkeypatch):
    monkeypatch.setattr(_analysis, "_MOST_HALVINGS", 1)
    with pytest.warns(UserWarning, match="did not converge"):
        assert BUILDING.peaks(shake(1), tolerance=1e-6).converged is False
    abrupt = replace(BUILDING, isolator=BoucWen.sized(MASS, period=2, strength_ratio=0.5, yield_displacement=1e-6))
    with pytest.raises(InputError, match="did not converge"):
        abrupt.peaks(shake(1), time_step=0.02)


def test_ama_bi_keeps_the_first_period_and_worsens_as_the_building_softens():
    undamped, record = replace(BUILDING, isolator=Linear.sized(MASS, period=1, damping=0)), shake(6)
    exact = response_history(record, period=undamped.isolated_periods[0], damping=0)
    assert_close(undamped.ama_bi(record, time_step=2e-4).isolator_displacement, exact.displacement, 1e-4)
    errors = []
    for period in (0.02, 0.2, 1):
        model = BUILDING.with_fixed_base_period(period)
        errors.append(np.abs(model.ama_bi(record).peaks.drift / model.peaks(record).drift - 1).max())
    assert errors[0] < 0.005 < errors[1] < errors[2]


@given(st.integers(1, 30), st.integers(0, 999), st.booleans())
def test_modes_give_back_their_building(storeys, seed, isolated):
    masses, springs = np.random.default_rng(seed).uniform([[1e5], [2e8]], [[2e5], [6e8]], (2, storeys))
    isolator = ISOLATORS["bilinear"]
    lumps, links = (
        (np.r_[2e5, masses], np.r_[isolator.post_yield_stiffness, springs]) if isolated else (masses, springs)
    )
    squares, shapes = linalg.eigh(chain(links), np.diag(lumps))
    periods = 2 * np.pi / np.sqrt(squares)
    found = IsolatedBuilding.from_modes(
        base_mass=2e5, floor_masses=masses, periods=periods[:3], shapes=-7 * shapes.T[:3], isolator=isolator
    )
    assert_allclose(found.storey_stiffnesses, springs, rtol=1e-7)
    assert_allclose(found.isolated_periods if isolated else found.fixed_base_periods, periods, rtol=1e-7)


@pytest.mark.parametrize("isolator", ISOLATORS.values(), ids=ISOLATORS)
def test_sizing_and_bounds(isolator):
    resized = isolator.resized(MASS, period=3, strength_ratio=0.1)
    assert type(resized) is type(isolator)
    assert_allclose(
        [resized.period(MASS), resized.strength_ratio(MASS), resized.bounded(strength=1.2).strength_ratio(MASS)],
        [3, 0.1, 0.12],
    )


@pytest.mark.parametrize("threads", [1, 3])
def test_a_map_is_its_points(threads):
    motions, scales = [shake(1), (shake(2), shake(3))], np.random.default_rng(0).uniform(0.5, 2, (2, 3, 2))
    grid = {"periods": [2, 3, 4], "strength_ratios": [0.03, 0.1]}
    found = design_map(BUILDING, motions, scales=scales, strength_factor=1.2, floors=True, threads=threads, **grid)
    point = replace(BUILDING, isolator=Bilinear.sized(MASS, period=3, strength_ratio=0.12, yield_displacement=0.005))
    pair = (Record(scales[1, 1, 1] * one.acceleration, one.dt, units="m/s2") for one in motions[1])
    peaks = point.peaks(*pair, time_step=found.time_steps[1])
    assert_allclose(
        [found.displacement[1, 1, 1], found.base_shear[1, 1, 1]], [peaks.isolator_displacement, peaks.base_shear]
    )
    assert_allclose(found.drift[1, 1, 1], peaks.drift)


MODAL = {"base_mass": 1e5, "floor_masses": [1e5, 1e5], "isolator": ISOLATORS["linear"]}


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: replace(BUILDING, floor_masses=[1, -1, 1]), "floor_masses: entry 2"),
        (lambda: replace(BUILDING, storey_stiffnesses=[1e8]), "1 values for 3"),
        (lambda: replace(BUILDING, damping=5), "write 0.05"),
        (lambda: replace(BUILDING, isolator="bilinear"), "isolator"),
        (lambda: replace(ISOLATORS["bilinear"], post_yield_stiffness=0), "post_yield_stiffness"),
        (lambda: replace(ISOLATORS["bouc_wen"], strength=np.nan), "strength"),
        (lambda: FrictionPendulum(radius=2, friction=6), "friction"),
        (lambda: FrictionPendulum(radius=2, friction=0.05, slow_friction=0.08, rate=30), "slow_friction"),
        (lambda: FrictionPendulum(radius=2, friction=0.05, slow_friction=0.02), "give both"),
        (
            lambda: design_map(BUILDING, [shake(1)] * 2, periods=[2], strength_ratios=[0.05, 0.1], scales=[1, 2]),
            "scales",
        ),
        (lambda: BUILDING.peaks(shake(1), noise(2)), "steps differ"),
        (lambda: BUILDING.peaks(shake(1), time_step=1e-8), "limit"),
        (lambda: BUILDING.peaks(shake(1), method="ama"), "ama_bi"),
        (lambda: IsolatedBuilding.from_modes(periods=[0.3], shapes=[[1, 0.6]], **MODAL), "lowest level up"),
        (
            lambda: IsolatedBuilding.from_modes(periods=[0.3, 0.2], shapes=[[0.6, 1], [-1.6, 1]], **MODAL),
            "no shear building",
        ),
    ],
)
def test_non_physical_input_is_named(make, message):
    with pytest.raises(InputError, match=message):
        make()
