"""A long Schemathesis run, with valid and invalid requests. Jobs get time to run, and to fail."""

from benchmarks.measure import report, service
from tests.support.everything import make_everything
from tests.support.fuzzing import fuzz


def main():
    for mode in ("production", "embedded"):
        with service(mode, admin_key="k" * 32) as stack:
            sent, succeeded = fuzz(stack, make_everything(stack.api), examples=6, wait=2)
        report(f"{mode}: requests with no 5xx and no answer outside the schema", sent, "")
        report("  of which succeeded", succeeded, "")
