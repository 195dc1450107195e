"""Small files in NARR's form."""

import eccodes
import numpy as np

GRID = {
    "centre": 7, "table2Version": 131, "generatingProcessIdentifier": 140,
    "dataRepresentationType": 3, "Nx": 349, "Ny": 277, "DxInMetres": 32463, "DyInMetres": 32463,
    "scanningMode": 64, "Latin1": 50_000, "Latin2": 50_000, "LoV": -107_000,
    "latitudeOfFirstGridPoint": 1000, "longitudeOfFirstGridPoint": -145_500,
}  # fmt: skip
TEMPERATURE = (11, 105, 2, 0, 280)


def narr_file(time, *fields):
    """The file and its inventory, of constant fields: parameter, kind, level, lead and value."""
    handle = eccodes.codes_grib_new_from_samples("GRIB1")
    when = {"dataDate": int(f"{time:%Y%m%d}"), "dataTime": time.hour * 100}
    eccodes.codes_set_key_vals(handle, GRID | when)
    content, inventory = b"", ""
    for number, (parameter, kind, level, lead_h, value) in enumerate(fields, 1):
        keys = {"indicatorOfParameter": parameter, "indicatorOfTypeOfLevel": kind, "level": level}
        eccodes.codes_set_key_vals(handle, keys | {"timeRangeIndicator": 0, "P1": lead_h})
        eccodes.codes_set_values(handle, np.full(349 * 277, float(value)))
        inventory += (
            f"{number}:{len(content)}:D={time:%Y%m%d%H}:X:x:kpds={parameter},{kind},{level}"
        )
        inventory += f":{lead_h}hr fcst:\n" if lead_h else ":anl:\n"
        content += eccodes.codes_get_message(handle)
    eccodes.codes_release(handle)
    return content, inventory.encode()
