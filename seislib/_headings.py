"""What the words above a table say about its units."""

import re

from seislib.errors import InputError, NotARecord
from seislib.units import known_acceleration, other_motion

BRACKETED = re.compile(r"[(\[]([^()\[\]]+)[)\]]")
# Words, where an underscore or a digit may stand next to them.
_START, _END = r"(?<![^\W\d_])", r"(?![^\W\d_])"
_ACCELERATION = re.compile(rf"{_START}(?:acc|acel|p?sa{_END})", re.IGNORECASE)
_MOTIONS = {
    "velocity": re.compile(rf"{_START}(?:vel(?:ocity|ocidad)?|p?sv){_END}", re.IGNORECASE),
    "displacement": re.compile(rf"{_START}(?:disp?l?|displacement|desplazamiento|sd){_END}", re.IGNORECASE),
}
_UNIT_STATEMENT = re.compile(
    r"\b(?:units?|unidad(?:es)?|unités?|einheit)\b\s*(?:of|are|is|in)?[\s:=,;\"'(\[]*"
    r"([^\s,;()\[\]\"']+(?: s\^?-2)?)"
    r"|\b(?:acc|acel)[^\W\d]*(?: time (?:series|history)| values| data)? (?:in|en) (?!unit|unidad)([^\s,;()\[\]\"']+)",
    re.IGNORECASE,
)
_PEAK_REMARK = re.compile(r"[:=]\s*[-+]?\.?\d[\d.]*+(?!\s*%)|\b(?:pg[avd]|peak|max)", re.IGNORECASE)
_OF_THE_GROUND = re.compile(r"(?i)(?:wave|shear)[ _-]velocity|\bvs_?(?:30)?\b")  # a remark on the site
_MULTIPLIER = re.compile(r"[x×*·]\s*(?:10|1e)|\b10\^|scale[ _]?factor\W*(?!1(?:\.0*)?(?![\d.]))\d", re.IGNORECASE)
_SECONDS = {
    **dict.fromkeys(("s", "sec", "secs", "second", "seconds", "seg", "segundos"), 1.0),
    **dict.fromkeys(("ms", "msec", "millisecond", "milliseconds"), 1e-3),
    **dict.fromkeys(("us", "µs", "microseconds"), 1e-6),
    **dict.fromkeys(("min", "minutes"), 60.0),
}


def _joined(text: str) -> str:
    """Close up units that are written as several words, such as 'g / 10' and 'milli g'."""
    text = re.sub(r" ?/ ?", "/", text)
    text = re.sub(rf"(?i)(?:%|{_START}pct|percent)[ _]?(?:of )?g{_END}", "%g", text)
    return re.sub(rf"(?i)(milli|micro)[ _-]?g{_END}", lambda found: "mg" if "ll" in found[1].lower() else "ug", text)


def heading_units(heading: str) -> list[str]:
    """What might be the unit in a heading such as 'acc (g)', 'acc [m/s2]', 'acc_g', 'Sa/g' or 'g'."""
    heading = _joined(heading)
    if bracketed := BRACKETED.findall(heading):
        return [unit.strip() for unit in bracketed]
    words = re.split(r"[\s,_]+|(?<=\w)/(?=g$)", heading.strip())
    # A unit written with underscores, as in acc_cm_s2, spans two words.
    return ["/".join(words[-2:]), words[-1]] if len(words) > 2 else words[-1:]


def seconds_in(heading: str) -> float | None:
    """The size in s of the unit of time that a heading names, if it names one."""
    return next((_SECONDS[unit.lower()] for unit in heading_units(heading) if unit.lower() in _SECONDS), None)


def other_motion_in(heading: str) -> str | None:
    """'velocity' or 'displacement' if a heading says so by its unit or its words."""
    units = heading_units(heading)
    if any(map(known_acceleration, units)) or _OF_THE_GROUND.search(heading):
        return None
    # A bare last word such as 'in' or 'm' is too weak a sign.
    is_marked = BRACKETED.search(heading) or "/" in units[-1]
    if is_marked and (motion := next(filter(None, map(other_motion, units)), None)):
        return motion
    return _motion_named(heading)


def _motion_named(text: str) -> str | None:
    if _ACCELERATION.search(text):
        return None
    return next((motion for motion, word in _MOTIONS.items() if word.search(text)), None)


def not_acceleration(source: str, motion: str) -> InputError:
    return NotARecord(f"{source}: the file holds {motion}, and acceleration is needed.")


def stated_units(header: list[str], source: str) -> str | None:
    """The unit that a header states in words, such as 'in units of g'."""
    stated = [(a or b).rstrip(".") for line in header for a, b in _UNIT_STATEMENT.findall(_joined(line))]
    accelerations = {known_acceleration(unit): unit for unit in stated if known_acceleration(unit)}
    if len(accelerations) > 1:
        raise InputError(f"{source}: the header states several units: {', '.join(accelerations.values())}.")
    if accelerations:
        return next(iter(accelerations.values()))
    for unit in stated:
        if motion := other_motion(unit):
            raise not_acceleration(source, f"{motion} ({unit})")
    return None


def column_units(heading: str, header: list[str], source: str) -> str | None:
    """A column's unit of acceleration, from its heading or else from the header. Refuses other motions.

    A multiplier, such as '× 10^-3', may or may not have been applied, so it leaves the unit to the user.
    """
    remarks = [line for line in header if not _PEAK_REMARK.search(line)]
    unit = None if _PEAK_REMARK.search(heading) else next(filter(known_acceleration, heading_units(heading)), None)
    unit = unit or stated_units(header, source)
    if unit is None:
        bracketed = [found for line in remarks for found in BRACKETED.findall(_joined(line))]
        sizes = {known_acceleration(found): found for found in bracketed if known_acceleration(found)}
        if len(sizes) > 1:
            raise InputError(
                f"{source}: the header has several units ({', '.join(sizes.values())}), and its headings cannot be "
                "matched to the columns. Separate them as the numbers are separated."
            )
        unit = next(iter(sizes.values()), None)
    if unit is None and (motion := _motion_named(_OF_THE_GROUND.sub("", " ".join(remarks)))):
        # Prose is too weak a sign to pass over a file in a download unseen.
        raise InputError(
            f"{source}: its header speaks of {motion}, and acceleration is needed. If it is that, say so there."
        )
    return None if any(map(_MULTIPLIER.search, header)) else unit
