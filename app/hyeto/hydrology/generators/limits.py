"""What a model can be trusted for, and which of its warnings bear on which durations."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from hyeto.core.values import Value, spell_duration
from hyeto.core.warnings import ResultWarning, inherited
from hyeto.core.warnings import models as kinds
from hyeto.core.warnings.origins import FINER_THAN_FITTED, UNKNOWN_FITTED_STEP
from hyeto.hydrology.generators.checks import Check, failed_checks
from hyeto.hydrology.generators.event.model import EventModel
from hyeto.hydrology.generators.interface import Model
from hyeto.hydrology.generators.pulse.options import PulseOptions

_USUAL_SCALE_MINUTES = 60
"""Most published pulse models were fitted to hours."""
_ABOUT_THE_STEP = (FINER_THAN_FITTED, UNKNOWN_FITTED_STEP, kinds.COARSE_PATTERNS)
_NOT_ABOUT_MAXIMA = (kinds.STORMS_ONLY, kinds.OVERDISPERSED_COUNTS)


@dataclass(frozen=True)
class ModelLimits:
    """A model with what is known of its fit."""

    model: Model
    options: Value | None
    """The options with the choices that the fit made, or None if the model was not fitted."""
    checks: Sequence[Check] = ()
    warnings: Sequence[ResultWarning] = ()

    def step_warnings(
        self, step_minutes: int, durations_minutes: Sequence[int] | None = None
    ) -> list[ResultWarning]:
        """Warn if the model is used at a finer step than any that it knows about.

        If durations are given, the warning names those that it concerns, and needs at least one.
        """
        kind, limit, refit = FINER_THAN_FITTED, "", ""
        if isinstance(self.options, PulseOptions) and self.options.scales_minutes:
            finest = self.options.scales_minutes[0]
            limit = f"the finest scale that it was fitted at is {spell_duration(finest)}"
            refit = "fit the model to a finer record, with that step among its scales_minutes"
        elif isinstance(self.model, EventModel):
            finest = self.model.resolved_minutes
            limit = f"its patterns spread the rain evenly over about {spell_duration(finest)}"
            refit = "use the resampled_event model, which keeps the gauge's own step"
        else:
            kind, finest = UNKNOWN_FITTED_STEP, _USUAL_SCALE_MINUTES
            if self.model.native_step_minutes:
                return []
        shorter = [minutes for minutes in durations_minutes or () if minutes < finest]
        if step_minutes >= finest or (durations_minutes is not None and not shorter):
            return []
        step, scale = spell_duration(step_minutes), spell_duration(finest)
        return [kind(durations_minutes=shorter, step=step, finest=scale, limit=limit, refit=refit)]

    def series_warnings(self, step_minutes: int) -> list[ResultWarning]:
        """Return the model's warnings that bear on a series that is simulated at this step."""
        passed = _without(self.warnings, [kind.code for kind in _ABOUT_THE_STEP])
        return self.step_warnings(step_minutes) + passed

    def maxima_warnings(
        self, step_minutes: int, durations_minutes: Sequence[int]
    ) -> list[ResultWarning]:
        """Return the model's warnings that bear on its annual maxima of these durations."""
        codes = [kind.code for kind in (*_ABOUT_THE_STEP, *_NOT_ABOUT_MAXIMA)]
        passed = _without(self.warnings, codes)
        if self.checks:
            passed = _without(passed, [kinds.FAILED_CHECKS.code])
            passed += failed_checks(self.checks, durations_minutes)
        return self.step_warnings(step_minutes, durations_minutes) + passed


def _without(warnings: Iterable[ResultWarning], codes: list[str]) -> list[ResultWarning]:
    return [warning for warning in inherited(warnings) if warning.code not in codes]
