"""The split-sample test of every DDF method on 70 real gauges, through the API.

The experiment is that of checks/skill.py in HYETO_SHARED_DIR: fit to a gauge's first 20 good years,
and to its last 20, and score on the others. It takes about half an hour.
"""

import gzip
import hashlib
import importlib
import os
import sys
from collections import defaultdict

from benchmarks.measure import service
from tests.support.data import SHARED

METHODS = {
    "recommended": {},
    "gev": {"method": "annual_maxima"},
    "gumbel": {"method": "annual_maxima", "distribution": "gumbel"},
    "augmented event": {"method": "augmented", "model_kind": "event"},
    **{
        f"simulated {kind}": {"method": "simulated", "model_kind": kind}
        for kind in ("event", "resampled_event", "neyman_scott", "bartlett_lewis")
    },
}


def main():
    sys.path.insert(0, str(SHARED / "checks"))
    skill = importlib.import_module("skill")
    files = sorted((SHARED / "data" / "stations").glob("*.csv.gz"))
    stations = {
        f.name[:11]: skill.good_years(gzip.decompress(f.read_bytes()).decode()) for f in files
    }
    wanted = os.environ.get("METHODS", ",".join([*METHODS, "pooled"])).split(",")

    class Client(skill.Client):
        """Loads each window once, and adds `more` to each request."""

        def __init__(self, url):
            super().__init__(url)
            self.loaded, self.more = {}, dict

        def load(self, name, content):
            key = hashlib.sha256(content).digest()
            self.loaded[key] = self.loaded.get(key) or super().load(name, content)
            return self.loaded[key]

        def compute(self, collection, **request):
            return super().compute(collection, **request | self.more())

    with service(workers=2) as stack:
        client = Client(stack.url)
        for name in (each for each in METHODS if each in wanted):
            client.more = METHODS[name].copy
            print(f"\n{name}", flush=True)
            skill.show(skill.measure(client, stations.values(), "recommended"))
        if "pooled" in wanted:
            compare_pooling(skill, client, stations)


def compare_pooling(skill, client, stations):
    """Neighbours are a state's other gauges, in the fitted years alone."""
    states = defaultdict(list)
    for name, years in stations.items():
        if name.startswith("USC"):
            states[name[5:7]].append(years)
    regions = [each for each in states.values() if len(each) >= 3]
    records = [record for region in regions for record in region]

    def pools():
        for region in regions:
            for record in region:
                for window in (list(record)[:20], list(record)[-20:]):
                    others = [
                        {y: o[y] for y in window if y in o} for o in region if o is not record
                    ]
                    files = [skill.as_csv(each) for each in others if len(each) >= 10]
                    yield {"pool_gauge_ids": [client.load("pool.csv", f)[0] for f in files]}

    for name, more in (("alone", dict), ("pooled", pools().__next__)):
        client.more = more
        print(f"\n{len(records)} gauges in {len(regions)} states, {name}", flush=True)
        skill.show(skill.measure(client, records, "recommended"))
