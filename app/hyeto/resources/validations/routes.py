from hyeto.resources.common.routes import work_router
from hyeto.resources.validations.compute import VALIDATIONS

router = work_router(VALIDATIONS)
