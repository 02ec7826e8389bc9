import numpy as np
from numpy.testing import assert_allclose

from seislib import Spectrum
from seislib.plots import add_legend, new_figure, plot_spectrum
from seislib.units import G


def test_spectra_are_drawn_in_g_in_order_and_apart_in_greyscale():
    figure, (linear, logarithmic) = new_figure(columns=2)
    for factor in range(1, 7):
        spectrum = Spectrum([1, 0, 0.1], factor * G * np.array([1, 2, 3]))
        plot_spectrum(linear, spectrum, label=f"_{factor}")
        plot_spectrum(logarithmic, spectrum, log=True)
    assert_allclose(linear.lines[0].get_xydata(), [[0, 2], [0.1, 3], [1, 1]])
    assert logarithmic.lines[0].get_xdata().tolist() == [0.1, 1]
    assert linear.get_ylim()[1] > 18
    assert len({str(line._unscaled_dash_pattern) for line in linear.lines}) == 6
    assert [text.get_text() for text in add_legend(figure).legends[0].get_texts()] == [f"_{n}" for n in range(1, 7)]
