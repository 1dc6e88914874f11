"""Glances that are asked together share a query, and each still gets only its own row."""

import threading

from sqlalchemy import event

from hyeto.features.models import MODELS, ModelRequest
from hyeto.jobs.submission import submit
from hyeto.storage.jobs import job_stamp


def test_glances_that_wait_together_take_one_query(runtime):
    database, request = runtime.database, ModelRequest(preset="hong-kong")
    with database.write() as session:
        ids = [submit(session, resource=MODELS, request=request).id for _ in range(3)]
    queries, is_busy, may_go_on = [], threading.Event(), threading.Event()

    @event.listens_for(database.engine, "before_cursor_execute")
    def hold(connection, cursor, statement, *_):
        if "FROM jobs" in statement:
            queries.append(statement)
            is_busy.set()
            may_go_on.wait(60)

    first = database.glancer.ask(job_stamp(ids[0]))
    assert is_busy.wait(60)
    answers = [database.glancer.ask(job_stamp(each)) for each in [*ids, "0" * 32, "no id"]]
    assert database.glancer.ask(job_stamp(ids[0])).cancel()
    may_go_on.set()
    found = [[row[0] for row in answer.result(60)] for answer in [first, *answers]]
    assert found == [[ids[0]], [ids[0]], [ids[1]], [ids[2]], [], []]
    assert len(queries) == 2
