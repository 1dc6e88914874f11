import re

import pytest
from sqlalchemy import select
from typer.testing import CliRunner

from hyeto.api.auth import require_key_or_loopback
from hyeto.cli.commands import app as command_line
from hyeto.core.errors import Refusal
from hyeto.storage.tables import ApiKeyRow
from tests.support.client import problem
from tests.support.in_process import local_api

ADMIN = "a" * 32
PORTAL = "https://portal.example"
ROOT = "http://localhost"


def bearer(key):
    return {"Authorization": f"Bearer {key}"}


@pytest.fixture(scope="module")
def locked(tmp_path_factory):
    folder = tmp_path_factory.mktemp("locked")
    with local_api(data_dir=folder, admin_key=ADMIN, cors_origins=PORTAL) as api:
        yield api


def make_key(api, role):
    return api.post("api-keys", json={"name": role, "role": role}, headers=bearer(ADMIN)).json()


def test_no_route_is_open_without_a_key_but_health(locked):
    paths = locked.app.openapi()["paths"]
    routes = {(method, path) for path, methods in paths.items() for method in methods}
    routes |= {("get", path) for path in ("/", "/docs", "/openapi.json", "/static/x", "/unknown")}
    routes |= {("post", "/sign-in"), ("post", "/sign-out")}
    assert len(routes) > 90
    for headers in ({}, bearer("wrong")):
        passed = {
            path
            for method, path in routes
            if locked.request(
                method, ROOT + re.sub("{.*?}", "0" * 32, path), headers=headers
            ).status_code
            != 401
        }
        assert passed == {"/healthz", "/readyz"}


def test_roles_and_revoking(locked):
    read, write = make_key(locked, "read"), make_key(locked, "write")

    def statuses(key):
        return [
            locked.get("gauges", headers=bearer(key)).status_code,
            locked.post("gauges", json={"name": "G"}, headers=bearer(key)).status_code,
            locked.get("api-keys", headers=bearer(key)).status_code,
        ]

    assert statuses(read["key"]) == [200, 403, 403]
    assert statuses(write["key"]) == [200, 201, 403]
    assert statuses(ADMIN) == [200, 201, 200]
    assert write["key"] not in locked.get("api-keys", headers=bearer(ADMIN)).text
    with locked.app.state.runtime.database.read() as session:
        assert write["key"] not in str(session.execute(select(ApiKeyRow.__table__)).all())
    locked.delete(f"api-keys/{write['id']}", headers=bearer(ADMIN))
    assert statuses(write["key"]) == [401, 401, 401]


def test_a_browser_signs_in_and_its_cookie_is_no_use_to_another_site(locked):
    own = {"Origin": ROOT, "Accept": "text/html"}
    assert 'action="/sign-in"' in locked.get(f"{ROOT}/", headers=own).text
    assert "unknown" in locked.post(f"{ROOT}/sign-in", data={"key": "no"}, headers=own).text
    answer = locked.post(f"{ROOT}/sign-in", data={"key": ADMIN}, headers=own)
    assert "HttpOnly" in answer.headers["set-cookie"]
    assert locked.post("gauges", json={"name": "G"}, headers=own).status_code == 201
    problem(locked.post("gauges", json={"name": "G"}, headers={"Origin": PORTAL}), 403)
    locked.post(f"{ROOT}/sign-out", headers=own)
    problem(locked.get("gauges"), 401)


def test_cors_admits_the_portal_alone(locked):
    def allowed(origin):
        asked = {"Origin": origin, "Access-Control-Request-Method": "POST"}
        return locked.options("studies", headers=asked).headers.get("access-control-allow-origin")

    assert (allowed(PORTAL), allowed("https://other.example")) == (PORTAL, None)


def test_with_no_key_only_this_machine_and_its_own_pages_are_answered(tmp_path):
    with local_api(data_dir=tmp_path) as api:
        assert api.get("gauges", headers={"Origin": ROOT}).status_code == 200
        assert api.get("gauges", headers={"Host": "[::1]:8000"}).status_code == 200
        problem(api.get("gauges", headers={"Host": "rebound.example"}), 403)
        problem(api.get("gauges", headers={"Origin": "http://localhost:3000"}), 403)
        problem(api.get("gauges", headers={"Origin": "null"}), 403)
        settings = api.app.state.runtime.settings
        with pytest.raises(Refusal, match="will not listen on"):
            require_key_or_loopback(settings, "0.0.0.0")
    # No packet is sent: this is only the address that the app is told.
    with local_api(client=("192.0.2.1", 1), data_dir=tmp_path) as api:
        problem(api.get("gauges"), 403)


def test_the_command_makes_a_key_and_revoking_the_last_keeps_the_service_closed(tmp_path):
    def keys(*arguments):
        environment = {"HYETO_DATA_DIR": str(tmp_path), "HYETO_DATABASE_URL": ""}
        return CliRunner().invoke(command_line, ["keys", *arguments], env=environment).stdout

    with local_api(data_dir=tmp_path) as api:
        assert "admin key first" in api.refusal("api-keys", name="portal")["detail"]
        key = keys("create", "portal").strip()
        assert [api.get("gauges", headers=h).status_code for h in ({}, bearer(key))] == [401, 200]
        require_key_or_loopback(api.app.state.runtime.settings, "0.0.0.0")
        keys("revoke", keys("list").split()[0])
        assert [api.get("gauges", headers=h).status_code for h in ({}, bearer(key))] == [401, 401]
