"""Writes a DSS file from standard input: a line of JSON and then its depths, over and over."""

import json
import sys
from datetime import datetime, timedelta

import numpy as np
from hecdss import HecDss, RegularTimeSeries

_MISSING = float(np.finfo(np.float32).min)


def main(path: str) -> None:
    HecDss.set_global_debug_level(0)
    with HecDss(path) as file:
        for line in sys.stdin.buffer:
            header = json.loads(line)
            depths = np.frombuffer(sys.stdin.buffer.read(8 * header["count"]))
            record = RegularTimeSeries.create(
                np.nan_to_num(depths, nan=_MISSING),
                start_date=datetime(1970, 1, 1) + timedelta(minutes=header["first_end_minute"]),
                units=header["unit"],
                data_type="PER-CUM",
                path=header["path"],
            )
            if status := file.put(record):
                sys.exit(f"DSS refused {header['path']} with status {status}.")


if __name__ == "__main__":
    main(sys.argv[1])
