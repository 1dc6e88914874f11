from hyeto.resources.common.routes import work_router
from hyeto.resources.disaggregations.compute import DISAGGREGATIONS

router = work_router(DISAGGREGATIONS)
