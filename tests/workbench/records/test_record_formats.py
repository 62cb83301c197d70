"""Exports of CFD codes and LabVIEW. Each sample holds U = 1, 2, 3 at t = 0.1, 0.2, 0.3."""

import pytest

from fbcore.errors import InputError
from workbench.records.read import read_record
from workbench.records.source import RecordSource

LABVIEW = (
    "LabVIEW Measurement\t\nSeparator\tTab\nDecimal_Separator\t{}\nX_Columns\t{}\n"
    "***End_of_Header***\t\n\t\nY_Unit_Label\t{}\t\nX0\t0,1\t\nDelta_X\t1,0E-1\t\n"
    "***End_of_Header***\t\t\n"
)
SAMPLES = {
    "Fluent report": '"u-rfile"\n"Time Step" "velocity etc.."\n'
    '("Time Step" "velocity" "flow-time")\n1 1 0.1\n2 2 0.2\n3 3 0.3\n',
    "Fluent monitor, run twice": '"Convergence"\r\n"Flow Time" "velocity"\r\n'
    "1.0e-01   9\r\n2.0e-01   9\r\n1.0e-01   1\r\n2.0e-01   2\r\n3.0e-01   3\r\n",
    "Fluent XY": '(title "U")\n(labels "Time" "Velocity")\n\n((xy/key/label "outlet")\n'
    "0.1\t1\n0.2\t2\n0.3\t3\n)\n",
    "STAR-CCM+": '"Physical Time: Physical Time (s)","Max Monitor: Maximum Velocity (m/s)",'
    '"Bulk Monitor: Surface Average of Velocity: Magnitude (m/s)"\n0.1,5,1\n0.2,5,2\n0.3,5,3\n',
    "COMSOL csv": '% Model,pipe.mph\n% Version,COMSOL 6.1\n% Date,"May 1 2024, 16:01"\n'
    '% Time (ms),"Velocity (cm/s), mean"\n100,1.0E2\n200,2.0E2\n300,3.0E2\n',
    "COMSOL txt": "% Model:    pipe.mph\n% Version:  COMSOL 6.1\n"
    "% Time (s)      Velocity (m/s), mean\n0.1       1\n0.2       2\n0.3       3\n",
    "LabVIEW without times": LABVIEW.format(",", "No", "cm/s")
    + "X_Value\tVelocity\tComment\n\t100,0\n\t200,0\tlate\n\t300,0\n",
    "LabVIEW with a time for each channel": LABVIEW.format(".", "Multi", "Volts\t\tm/s")
    + "X_Value\tTrigger\tX_Value\tVelocity\tComment\n0\t5\t0.1\t1\n1\t5\t0.2\t2\n2\t5\t0.3\t3\n",
    "OpenFOAM vector along z": "# Cells : 80\n# Time    \tvolAverage(U)\n"
    "0.1 \t(1e-20 0 1)\n0.2 \t(0 0 2)\n0.3 \t(0 0 3)\n",
}
KINEMATIC = {"units": {"wall_shear": "m2/s2"}}


@pytest.mark.parametrize("name", SAMPLES)
def test_exports_need_no_settings(tmp_path, name):
    (path := tmp_path / "export").write_bytes(SAMPLES[name].encode())
    record = read_record(RecordSource(file=path), ["bulk_velocity"])
    assert record.time == pytest.approx([0.1, 0.2, 0.3])
    assert record.values["bulk_velocity"] == pytest.approx([1, 2, 3])
    assert f"({name.split()[0]})" in record.report[0]


def test_names_that_run_together_leave_the_unit_to_the_user(tmp_path):
    (path := tmp_path / "table.txt").write_text(
        "% Time (s)     Velocity (cm/s), probePressure (Pa), probe\n0   100   5\n1   200   5\n"
    )
    source = RecordSource(file=path, columns={"velocity": 2})
    with pytest.raises(InputError, match="cannot be told from the header"):
        read_record(source, ["velocity"])
    record = read_record(source.model_copy(update={"units": {"velocity": "cm/s"}}), ["velocity"])
    assert record.values["velocity"].tolist() == [1, 2]


def test_a_cfd_pressure_needs_its_datum(tmp_path):
    (path := tmp_path / "p.out").write_text('"p"\n"Flow Time" "pressure"\n0 500\n1 600\n')
    with pytest.raises(InputError, match="gauge"):
        read_record(RecordSource(file=path), ["pressure"])
    record = read_record(RecordSource(file=path, gauge=True, ambient_pressure=1e5), ["pressure"])
    assert record.values["pressure"].tolist() == [100500, 100600]


def write(path, name, rows):
    path.parent.mkdir(parents=True, exist_ok=True)
    lines = (f"{time}   \t({value} 1e-25 0)" for time, value in rows.items())
    path.write_text("\n".join(["# Faces : 1", f"# Time      \t{name}", *lines, ""]))


def test_an_openfoam_case_with_restarts(tmp_path):
    output = tmp_path / "postProcessing"
    for folder, name, factor in (
        ("u", "volAverage(U)", 1),
        ("w", "areaAverage(wallShearStress)", -2),
    ):
        stale = 99 * factor
        write(output / folder / "0/value.dat", name, {1: factor, 2: 2 * factor, 3: stale})
        write(output / folder / "2/value.dat", name, {3: stale, 10: stale})
        write(output / folder / "2/value_2.dat", name, {3: 3 * factor, 10: stale})
        write(output / folder / "10/value.dat", name, {10: 10 * factor, 11: 11 * factor})
    wanted = ["bulk_velocity", "wall_shear"]
    with pytest.raises(InputError, match="wall_shear: m2/s2"):
        read_record(RecordSource(file=tmp_path), wanted, density=1000)
    record = read_record(RecordSource(file=tmp_path, **KINEMATIC), wanted, density=1000)
    assert record.time.tolist() == record.values["bulk_velocity"].tolist() == [1, 2, 3, 10, 11]
    assert record.values["wall_shear"] == pytest.approx(2000 * record.time)


def test_a_shorter_rerun_does_not_replace_a_full_one_in_silence(tmp_path):
    write(tmp_path / "0/value.dat", "volAverage(U)", {1: 1, 2: 2, 3: 3})
    write(tmp_path / "0/value_0.dat", "volAverage(U)", {2: 5, 3: 5})
    with pytest.raises(InputError, match="newer but shorter"):
        read_record(RecordSource(file=tmp_path), ["bulk_velocity"])


def test_extremes_of_wall_shear_count_only_on_a_uniform_patch(tmp_path):
    (path := tmp_path / "wallShearStress.dat").write_text(
        "# Wall shear stress\n# Time    \tpatch \tmin \tmax\n"
        + "".join(
            f"{t}\tpipe\t(-{t} 0 0)\t(-{t} 0 0)\n{t}\tbend\t(-9 0 0)\t(1 0 0)\n" for t in (1, 2)
        )
    )

    def shear(**patch):
        source = RecordSource(file=path, **KINEMATIC, **patch)
        return read_record(source, ["wall_shear"], density=2).values["wall_shear"].tolist()

    assert shear(patch="pipe") == [2, 4]
    with pytest.raises(InputError, match=r"patch.*bend, pipe"):
        shear()
    with pytest.raises(InputError, match="Extremes are not the mean"):
        shear(patch="bend")
