"""What centerburst writes, read by other people's readers. Run `cargo build` first."""

import contextlib
import runpy
import subprocess
import tempfile
import unittest
from pathlib import Path
from xml.etree import ElementTree

import jcamp
import numpy as np

ROOT = Path(__file__).resolve().parents[2]
BENCH = ROOT / "recordings/v1-bench.mcap"


def centerburst(*arguments):
    subprocess.run([ROOT / "target/debug/centerburst", *arguments], check=True, capture_output=True)


def table(*arguments):
    centerburst(*arguments, "-o", "table.csv", "--force")
    return np.loadtxt("table.csv", delimiter=",", skiprows=1).T


class Readers(unittest.TestCase):
    def setUp(self):
        self.enterContext(contextlib.chdir(self.enterContext(tempfile.TemporaryDirectory())))

    def test_the_manuals_example_reads_a_cut_and_repaired_recording(self):
        Path("cut.mcap").write_bytes((ROOT / "recordings/v1-filter-2um.mcap").read_bytes()[:7000])
        centerburst("repair", "cut.mcap", "-o", "whole.mcap")
        page = (ROOT / "docs/recording.md").read_text()
        _, _, from_example = page.partition("```python\n")
        example, _, _ = from_example.partition("```")
        Path("example.py").write_text(example)
        names = runpy.run_path("example.py")
        self.assertGreater(len(names["scans"]), 2)
        np.testing.assert_array_equal(names["scans"], table("convert", "cut.mcap")[1:])

    def test_jcamp_has_the_values_and_the_settings(self):
        for flags in (["--range", "500:4000"], ["--unit", "um"]):
            centerburst("process", BENCH, *flags, "-o", "a.jdx", "--force")
            read = jcamp.readfile("a.jdx")
            x, y = table("process", BENCH, *flags)
            np.testing.assert_allclose(read["x"], x[np.isfinite(y)], rtol=1e-9)
            np.testing.assert_allclose(read["y"], y[np.isfinite(y)], atol=1e-10)
            self.assertEqual((read["yunits"], read["$apodization"]), ("ABSORBANCE", "norton-beer-weak"))

    def test_numpy_reads_ours_and_we_read_its_every_layout(self):
        centerburst("process", BENCH, "-o", "a.npy")
        np.testing.assert_array_equal(np.load("a.npy"), table("process", BENCH))
        scans = np.random.default_rng(1).integers(0, 100, (3, 40))
        for array in (scans.astype(">i2"), scans.astype("u1"), np.asfortranarray(scans, "f4"), scans[0]):
            np.save("b.npy", array)
            np.testing.assert_array_equal(table("convert", "b.npy")[1:], np.atleast_2d(array))

    def test_svg_is_well_formed_whatever_the_file_is_called(self):
        Path("<a>&\x1b.csv").write_text("wavenumber,absorbance\n400,0\n500,1\n600,0\n")
        centerburst("process", "<a>&\x1b.csv", "-o", "a.svg")
        words = [text.strip() for text in ElementTree.parse("a.svg").getroot().itertext()]
        self.assertLessEqual({"<a>&?.csv", "Absorbance", "Wavenumber / cm⁻¹"}, set(words))
