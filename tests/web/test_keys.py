from tests.support.in_process import local_api
from tests.web.support import parse

ADMIN = "k" * 32


def test_a_key_that_may_only_read_is_shown_no_form_that_writes(tmp_path):
    with local_api(data_dir=tmp_path, admin_key=ADMIN) as api:
        assert api.get("http://localhost/").status_code == 401
        api.headers["Authorization"] = f"Bearer {ADMIN}"
        address = f"http://localhost/gauges/{api.gauge()}"
        reader = api.post("api-keys", json={"name": "Viewer", "role": "read"}).json()["key"]
        assert len(parse(api.get(address).text).all("form")) == 3
        api.headers["Authorization"] = f"Bearer {reader}"
        forms = parse(api.get(address).text).all("form")
        assert [form.attributes["action"] for form in forms] == ["/sign-out"]
