import re

from hyeto.core.warnings import CATALOGUE, Affects, ResultWarning, inherited
from tests.support.data import ROOT

SOURCE = {path: path.read_text() for path in (ROOT / "app").rglob("*.py")}


def test_every_warning_comes_from_the_catalogue_and_no_code_is_there_twice():
    makers = [path.name for path, text in SOURCE.items() if "ResultWarning(" in text]
    assert makers == ["kind.py"]
    codes = re.findall(r'WarningKind\(\s*"(\w+)"', "".join(SOURCE.values()))
    assert len(codes) == len(set(codes)) > 50
    assert set(codes) <= CATALOGUE.keys()


def test_a_warning_passes_on_only_to_results_that_use_what_it_affects():
    codes = ["few_events", "small_pattern", "stuck_value", "trend", "of_an_old_release"]
    warnings = [ResultWarning.model_validate({"code": code, "message": ""}) for code in codes]
    assert [each.code for each in inherited(warnings)] == codes[1:]
    assert [each.code for each in inherited(warnings, Affects.PATTERNS)] == codes[2::2]
