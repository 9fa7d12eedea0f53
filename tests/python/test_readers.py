"""What centerburst writes, read by other people's readers. `.ci/run` builds and installs what these need."""

import contextlib
import json
import os
import subprocess
import sys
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


def jcampconverter(name):
    script = """
        import { convert } from "jcampconverter";
        import { readFileSync } from "node:fs";
        console.log(JSON.stringify(convert(readFileSync(0, "utf8")).flatten[0].spectra[0].data));
    """
    command = ["node", "--input-type=module", "--eval", script]
    done = subprocess.run(
        command, cwd=ROOT / "target/node", input=Path(name).read_bytes(), check=True, capture_output=True
    )
    return json.loads(done.stdout)


def scans_by_the_manuals_example(version):
    """What the manual's example finds in whole.mcap, with that version of mcap or else with the newest."""
    page = (ROOT / "docs/recording.md").read_text()
    _, _, from_example = page.partition("```python\n")
    example, _, _ = from_example.partition("```")
    script = example + "import mcap\nprint(json.dumps([mcap.__version__, [scan.tolist() for scan in scans]]))\n"
    environment = os.environ | ({"PYTHONPATH": str(ROOT / f"target/mcap-{version}")} if version else {})
    done = subprocess.run([sys.executable, "-c", script], env=environment, check=True, capture_output=True)
    version_used, scans = json.loads(done.stdout)
    assert version in (None, version_used)
    return scans


class Readers(unittest.TestCase):
    def setUp(self):
        self.enterContext(contextlib.chdir(self.enterContext(tempfile.TemporaryDirectory())))

    def assert_python_reads_every_scan(self, count):
        ours = table("convert", "whole.mcap")[1:]
        for version in ("1.2.2", "1.3.1", None):
            scans = scans_by_the_manuals_example(version)
            self.assertEqual(len(scans), count, version)
            np.testing.assert_array_equal(scans, ours)

    def test_old_and_new_mcap_read_a_finished_recording_and_one_that_was_added_to(self):
        centerburst("record", "simulator", "-o", "whole.mcap", "--scans", "5")
        self.assert_python_reads_every_scan(5)
        centerburst("record", "simulator", "-o", "whole.mcap", "--scans", "3", "--append")
        self.assert_python_reads_every_scan(8)

    def test_they_read_a_cut_and_repaired_recording(self):
        Path("cut.mcap").write_bytes((ROOT / "recordings/v1-filter-2um.mcap").read_bytes()[:7000])
        centerburst("repair", "cut.mcap", "-o", "whole.mcap")
        scans = table("convert", "cut.mcap")[1:]
        self.assertGreater(len(scans), 2)
        self.assert_python_reads_every_scan(len(scans))
        np.testing.assert_array_equal(table("convert", "whole.mcap")[1:], scans)

    def test_they_read_all_of_a_first_release_recording_that_was_added_to(self):
        Path("whole.mcap").write_bytes(BENCH.read_bytes())
        centerburst("record", "simulator", "-o", "whole.mcap", "--scans", "2", "--append")
        self.assertEqual([len(scans_by_the_manuals_example(version)) for version in ("1.2.2", None)], [16, 16])

    def test_jcamp_has_the_values_and_the_settings(self):
        for flags in (["--range", "500:4000"], ["--unit", "um"]):
            centerburst("process", BENCH, *flags, "-o", "a.jdx", "--force")
            read = jcamp.readfile("a.jdx")
            x, y = table("process", BENCH, *flags)
            has_light = np.isfinite(y)
            at_our_points = np.searchsorted(read["x"], x[has_light] * (1 - 1e-10))
            np.testing.assert_allclose(read["x"][at_our_points], x[has_light], rtol=1e-9)
            np.testing.assert_allclose(read["y"][at_our_points], y[has_light], atol=1e-8)
            self.assertEqual((read["yunits"], read["$apodization"]), ("ABSORBANCE", "norton-beer-weak"))

    def test_both_jcamp_readers_find_every_point_in_its_place_across_a_gap(self):
        x = np.linspace(400.123, 4000.456, 500).round(3)
        percent = 60 + 39 * np.sin(x / 100)
        percent[[0, 1, 200, 201, 202, 350]] = np.nan
        np.savetxt("a.csv", np.c_[x, percent], delimiter=",", header="cm-1,%T")
        for command in ("process", "convert"):
            centerburst(command, "a.csv", "-o", "a.jdx", "--force")
            for read in (jcamp.readfile("a.jdx"), jcampconverter("a.jdx")):
                has_light = np.isfinite(percent[2:])
                np.testing.assert_allclose(read["x"], x[2:], atol=1e-3)
                np.testing.assert_allclose(np.array(read["y"])[has_light], percent[2:][has_light] / 100, atol=1e-9)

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
