"""The Python interface to a Hyeto service. The names listed here are promised to keep working.

client = Client("http://127.0.0.1:8000")
table = client.ddf_table(client.upload("rain.csv"))
storm = client.design_storms(table, duration_minutes=360, return_period_years=100)
storm.save("storm.inp")
"""

from hyeto.client.client import Client
from hyeto.client.errors import (
    ApiError,
    Fault,
    HyetoError,
    JobFailed,
    SeriousWarning,
    StillRunning,
    Unreachable,
)
from hyeto.client.results import DdfTable, DesignStorms, Gauge, Job, ResultWarning, Study

__all__ = [
    "ApiError",
    "Client",
    "DdfTable",
    "DesignStorms",
    "Fault",
    "Gauge",
    "HyetoError",
    "Job",
    "JobFailed",
    "ResultWarning",
    "SeriousWarning",
    "StillRunning",
    "Study",
    "Unreachable",
]
