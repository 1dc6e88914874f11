from hyeto.resources.common.routes import work_router
from hyeto.resources.record_edits.compute import RECORD_EDITS

router = work_router(RECORD_EDITS)
