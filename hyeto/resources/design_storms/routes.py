from hyeto.resources.common.routes import work_router
from hyeto.resources.design_storms.compute import DESIGN_STORMS

router = work_router(DESIGN_STORMS)
