"""Reading while long simulations run. All traffic is on loopback, and ends by itself."""

import asyncio
import random
import time

import numpy as np

from benchmarks.measure import report, service
from tests.support.data import record_path

CLIENTS, SECONDS = 50, 20


async def client(port, requests, pause, seconds, rng):
    """Plain HTTP on a socket, as a client library would take more CPU than the service."""
    reader, writer = await asyncio.open_connection("127.0.0.1", port)
    seen, end = [], time.monotonic() + seconds
    while time.monotonic() < end:
        if pause:
            await asyncio.sleep(rng.uniform(0, 2 * pause))
        started = time.perf_counter()
        writer.write(rng.choice(requests))
        head = (await reader.readuntil(b"\r\n\r\n")).lower()
        if (status := head[9:12]) != b"304":
            await reader.readexactly(int(head.partition(b"content-length:")[2].split()[0]))
        seen.append((time.perf_counter() - started, status not in (b"200", b"304")))
    writer.close()
    return seen


async def crowd(port, paths, pause, seconds=SECONDS, headers=None):
    """How long each request took, and whether it failed."""
    lines = "".join(f"{name}: {value}\r\n" for name, value in (headers or {}).items())
    requests = [f"GET /v1/{p} HTTP/1.1\r\nHost: localhost\r\n{lines}\r\n".encode() for p in paths]
    clients = (client(port, requests, pause, seconds, random.Random(n)) for n in range(CLIENTS))
    return np.concatenate(await asyncio.gather(*clients)).T


def reading(stack, mode, gauge):
    api = stack.api
    made = api.compute("studies", gauge_id=gauge, seed=1)["result"]
    model = api.compute("models", gauge_id=gauge, kind="bartlett_lewis", seed=1)["id"]
    heavy = {"model_id": model, "years": 100_000, "step_minutes": 5}
    running = [api.start("simulations", **heavy)["id"] for _ in range(20)]
    paths = [
        f"gauges/{gauge}",
        f"ddf-tables/{made['ddf_table_id']}",
        f"design-storms/{made['design_storm_ids'][0]}",
        f"event-sets/{made['event_set_id']}/events?limit=20",
        f"simulations/{running[0]}",
        "jobs?limit=10",
    ]
    for pause, what in ((0.5, "2 requests a second each"), (0, "no pause")):
        seconds, errors = asyncio.run(crowd(stack.settings["port"], paths, pause))
        p95 = 1000 * np.quantile(seconds, 0.95)
        report(f"{mode}: {CLIENTS} readers, {what}: 95th percentile", p95, "ms", at_most=100)
        report("  requests a second", seconds.size / SECONDS, "")
        report("  errors", errors.sum(), "", at_most=0)
    left = sum(api.post(f"jobs/{each}/cancel").json()["status"] == "cancelled" for each in running)
    report("  simulations still open at the end", left, "", at_least=1)


def main():
    for mode in ("embedded", "production"):
        with service(mode, workers=2) as stack:
            gauge = stack.api.load(record_path("us_ri_providence_1h").read_bytes())
            reading(stack, mode, gauge)
