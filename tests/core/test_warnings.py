import re

from hyeto.core.warnings import CATALOGUE, Affects, ResultWarning, inherited, merged
from hyeto.core.warnings.tables import TREND
from tests.support.data import ROOT

SOURCE = {path: path.read_text() for path in (ROOT / "app").rglob("*.py")}


def test_every_warning_comes_from_the_catalogue_and_no_code_is_there_twice():
    # The client has a class of that name for the warnings that the service sent.
    service = {path: text for path, text in SOURCE.items() if path.parent.name != "client"}
    makers = [path.name for path, text in service.items() if "ResultWarning(" in text]
    assert makers == ["kind.py"]
    codes = re.findall(r'WarningKind\(\s*"(\w+)"', "".join(SOURCE.values()))
    assert len(codes) == len(set(codes)) > 50
    assert set(codes) <= CATALOGUE.keys()


def test_a_warning_passes_on_only_to_results_that_use_what_it_affects():
    codes = ["few_events", "small_pattern", "stuck_value", "trend", "of_an_old_release"]
    warnings = [ResultWarning.model_validate({"code": code, "message": ""}) for code in codes]
    assert [each.code for each in inherited(warnings)] == codes[1:]
    assert [each.code for each in inherited(warnings, Affects.PATTERNS)] == codes[2::2]


def warning(code, severity, text, **scope):
    return ResultWarning(
        code=code, severity=severity, message=f"{text} Act.", remedy="Act.", **scope
    )


def test_repeats_are_merged_and_the_most_severe_come_first():
    first, second = merged(
        [
            warning("a", "note", "Usual."),
            warning(
                "b", "check", "Low at 1 h.", durations_minutes=(60,), return_periods_years=(2,)
            ),
            warning("a", "note", "Usual.", durations_minutes=(60,)),
            warning("b", "serious", "Low at 5 min.", durations_minutes=(5,)),
        ]
    )
    assert first == warning("b", "serious", "Low at 5 min. Low at 1 h.", durations_minutes=(5, 60))
    assert second == warning("a", "note", "Usual.")
    assert merged(
        [first, first, warning("b", "check", "Low at 1 h.", durations_minutes=(60,))]
    ) == [first]


def test_many_different_findings_are_counted_and_not_all_quoted():
    (one,) = merged(warning("a", "note", f"Gauge {n}.") for n in range(5))
    assert one.message == "Gauge 0. Gauge 1. Gauge 2. The same was found 2 more times. Act."


def test_a_warning_stored_without_a_severity_takes_that_of_its_kind():
    old = ResultWarning.model_validate({"code": "trend", "message": "As it was."})
    assert (old.severity, old.remedy, old.message) == (TREND.severity, TREND.remedy, "As it was.")
