import random
import warnings
import zipfile
from dataclasses import replace

import openpyxl
import pytest

import hybridfjsp as hf
from hybridfjsp.cli import run
from hybridfjsp.io import read_schedules
from tests.hybridfjsp.io.samples import MONDAY, awkward_shop, dated_shop, routes
from tests.random_shops import random_shop

WHOLE = ("shop.json", "shop.xlsx", "folder")


@pytest.mark.parametrize("name", WHOLE)
def test_every_shop_comes_back(tmp_path, name):
    for shop in (*map(dated_shop, range(24)), awkward_shop(), hf.read("demo")):
        hf.write(shop, tmp_path / name)
        assert hf.read(tmp_path / name) == shop


@pytest.mark.parametrize("name", ["Total", "Max", "To", "5-axis mill", "Saw (h)", "7"])
def test_any_name_survives_the_transport_matrix(tmp_path, name):
    jobs = [hf.Job("A", [hf.Operation([hf.Mode(name, 1), hf.Mode("M", 2)])])]
    shop = hf.Instance(
        [hf.Machine(name), hf.Machine("M")], jobs, transport=hf.Transport({name: {"M": 1}, "M": {name: 2}})
    )
    hf.write(shop, tmp_path)
    assert hf.read(tmp_path) == shop


def classic_shop(seed):
    shop = random_shop(seed, machines=4)
    jobs = [
        hf.Job(job.name, [hf.Operation([hf.Mode(*pair) for pair in step.items()]) for step in routes(shop)[job.name]])
        for job in shop.jobs
    ]
    names = [machine.name for machine in shop.machines]
    times = {a: {b: shop.transport.time(a, b) for b in names} for a in names if seed % 2 and len(names) > 1}
    return hf.Instance([hf.Machine(name) for name in names], jobs, transport=hf.Transport(times))


def test_what_fits_a_narrow_format_comes_back(tmp_path):
    for seed in range(40):
        hf.write(shop := classic_shop(seed), tmp_path / "shop.fjs")
        assert hf.read(tmp_path / "shop.fjs") == shop
        shop = random_shop(seed)
        with warnings.catch_warnings(action="ignore", category=hf.InputWarning):
            hf.write(shop, tmp_path / "shop.csv", allow_loss=True)
        assert hf.read(tmp_path / "shop.csv").jobs == shop.jobs


@pytest.mark.parametrize("name", ["shop.fjs", "shop.csv"])
def test_a_loss_is_refused_by_name(tmp_path, name):
    with pytest.raises(hf.InputError, match=r"would lose .*the start date, shifts, the number of weeks"):
        hf.write(dated_shop(1), tmp_path / name)
    assert not list(tmp_path.iterdir())


def test_a_folder_with_other_sheets_is_left_alone(tmp_path):
    (tmp_path / "downtime.csv").write_text("machine,start,end\n")
    with pytest.raises(hf.InputError, match=r"downtime\.csv in this folder"):
        hf.write(hf.read("tiny"), tmp_path)


def test_the_workbook_for_newcomers(tmp_path):
    path = tmp_path / "shop.xlsx"
    assert run(["convert", "demo", str(path)]) == 0
    texts = {cell for sheet in openpyxl.load_workbook(path) for row in sheet.values for cell in row}
    assert {"start", "shifts", "family", "due (min)", "date_order"} <= texts
    hf.write(replace(hf.read("demo"), start=MONDAY), path)
    assert openpyxl.load_workbook(path)["maintenance"]["B2"].value == MONDAY.replace(hour=7)


def damaged(data, chance):
    data = bytearray(data)
    for _ in range(chance.randint(1, 4)):
        at, length = chance.randrange(len(data) + 1), chance.choice([0, 1, 1, 5, 40])
        noise = chance.choice(
            [chance.randbytes(1), data[at // 2 : at // 2 + 20], *b'- " , 9e99 0 . : 9999999999'.split()]
        )
        data[at : at + length] = chance.choice([noise, noise, b"", b"\n"])
    return bytes(data)


def damage(path, chance):
    """A workbook is damaged inside one of its parts too, since the archive's checksums stop all else."""
    if path.suffix != ".xlsx" or chance.random() < 0.1:
        path.write_bytes(damaged(path.read_bytes(), chance))
        return
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    victim = chance.choice(list(parts))
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in parts.items():
            archive.writestr(name, damaged(content, chance) if name == victim else content)


def refusals(files, read, rounds):
    chance, count = random.Random(0), 0
    for _ in range(rounds):
        path = chance.choice(files)
        whole = path.read_bytes()
        damage(path, chance)
        try:
            read()
        except hf.InputError:
            count += 1
        path.write_bytes(whole)
    return count


@pytest.mark.filterwarnings("ignore::hybridfjsp.InputWarning")
@pytest.mark.parametrize("name", [*WHOLE, "shop.csv", "shop.fjs"])
def test_a_damaged_shop_is_read_or_cleanly_refused(tmp_path, name):
    files = hf.write(dated_shop(9), tmp_path / name, allow_loss=True)
    assert refusals(files, lambda: hf.read(tmp_path / name), 60 if name == "shop.xlsx" else 200) > 10


@pytest.mark.filterwarnings("ignore::hybridfjsp.InputWarning")
@pytest.mark.parametrize("name", ["plan.json", "plan.xlsx", "plan.csv"])
def test_a_damaged_plan_is_read_or_cleanly_refused(tmp_path, name):
    shop = dated_shop(9)
    hf.write(hf.solve(shop, method="exact", objectives="makespan"), path := tmp_path / name)
    assert refusals([path], lambda: read_schedules(path, shop), 60 if name == "plan.xlsx" else 200) > 10
