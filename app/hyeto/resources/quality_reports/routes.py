from hyeto.resources.common.routes import work_router
from hyeto.resources.quality_reports.compute import QUALITY_REPORTS

router = work_router(QUALITY_REPORTS)
