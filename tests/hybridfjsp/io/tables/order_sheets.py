"""A small shop as its planner keeps it."""

import hybridfjsp as hf
from tests.hybridfjsp.io.samples import with_warnings

SHEETS = {
    "orders": "Order,Part no,Qty,Customer,Due date\nW1,Gear,10,Ash,2027-01-08\nW2,Shaft,4 pcs,Elm,2027-01-12\n",
    "routings": (
        "Part no,Op,Description,Work centre,Setup (min),Run (min/pc),Wait (days)\n"
        "Gear,10,Cut,Sawing,5,1.5,\nGear,20,Turn,Turning,30,4,\nGear,30,Harden,,,,2\nGear,40,Finish,L2,10,2,\n"
        "Shaft,10,Buy bar,Supplier,,,1\nShaft,20,Turn,Turning,20,6,\n"
        "Spare,10,Broach,Broaching,15,1,\n"
    ),
    "machines": "Machine,Work centre\nSaw,Sawing\nL1,Turning\nL2,Turning\n",
    "settings": "setting,value\nstart,2027-01-04 06:00\ntime_unit,min\n",
}
DAY = 1440


def read_orders(folder, given=None, **sheets):
    """The shop and the warnings. A sheet that is None is left out."""
    for name, text in (SHEETS | sheets).items():
        if text is not None:
            (folder / f"{name}.csv").write_text(text, encoding="utf-8")
    return with_warnings(hf.read, folder, settings=given)


def converted(shop, folder):
    hf.write(shop, folder / "copy.xlsx")
    copy = with_warnings(hf.read, folder / "copy.xlsx")[0]
    (folder / "copy.xlsx").unlink()
    return copy
