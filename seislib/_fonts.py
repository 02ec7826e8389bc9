"""The font files that figures and reports share. All come from dependencies, so no system font is needed."""

from pathlib import Path

from seislib._files import package_folder

TEXT_FAMILY = "Source Sans Pro"
FALLBACK_FAMILY = "DejaVu Sans"


def text_font(style: str = "Regular") -> Path:
    """Regular, It, Semibold or SemiboldIt."""
    return package_folder("font_source_sans_pro") / "files" / f"SourceSansPro-{style}.ttf"


def fallback_font() -> Path:
    return package_folder("matplotlib") / "mpl-data" / "fonts" / "ttf" / "DejaVuSans.ttf"


def maths_font() -> Path:
    return package_folder("ziamath") / "fonts" / "STIXTwoMath-Regular.ttf"
