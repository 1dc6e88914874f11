"""The schema describes all that it offers."""

from hyeto.core.settings import Settings
from hyeto.main import create_app


def test_every_operation_tag_and_field_is_described():
    schema = create_app(Settings()).openapi()
    operations = [each for path in schema["paths"].values() for each in path.values()]
    assert [each["operationId"] for each in operations if not each.get("description")] == []
    described = {tag["name"] for tag in schema["tags"] if tag["description"]}
    assert {tag for each in operations for tag in each["tags"]} == described
    fields = {
        f"{name}.{field_name}": field
        for name, model in schema["components"]["schemas"].items()
        for field_name, field in model.get("properties", {}).items()
    }
    assert len(fields) > 1000
    assert [name for name, field in fields.items() if not field.get("description")] == []
